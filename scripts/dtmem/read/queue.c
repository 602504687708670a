/*
 * Reading files ahead on every core, since compiling takes most of the time. The library has only
 * one memblock, so the trees are then inspected one by one, in the caller's thread.
 */
#include <pthread.h>
#include <scripts/dtmem/read/internal.h>
#include <unistd.h>

#define MAX_THREADS 16
#define AHEAD 32 /* files that may be read and not yet used */

struct queue {
	struct words files;
	const struct read_options *options;
	struct input *overlays;
	pthread_mutex_t lock;
	pthread_cond_t changed;
	size_t begun;
	size_t used;
	struct input slots[AHEAD];
	bool ready[AHEAD];
};

/* Read the next file, if there is one and a slot for it. The lock is held before and after. */
static bool read_next(struct queue *queue)
{
	const size_t index = queue->begun;
	struct input *const input = &queue->slots[index % AHEAD];

	if (index == queue->files.count || index == queue->used + AHEAD)
		return false;
	queue->begun++;
	pthread_mutex_unlock(&queue->lock);
	read_input(queue->files.items[index], queue->options, input);
	apply_overlays(input, queue->overlays, queue->options->overlays.count);
	pthread_mutex_lock(&queue->lock);
	queue->ready[index % AHEAD] = true;
	pthread_cond_broadcast(&queue->changed);
	return true;
}

static void *read_ahead(void *argument)
{
	struct queue *const queue = argument;

	pthread_mutex_lock(&queue->lock);
	while (queue->begun < queue->files.count)
		if (!read_next(queue))
			pthread_cond_wait(&queue->changed, &queue->lock);
	pthread_mutex_unlock(&queue->lock);
	return NULL;
}

/* The caller's thread reads too while it waits, so it manages alone if no other can start. */
static struct input *wait_for_next(struct queue *queue)
{
	const size_t slot = queue->used % AHEAD;

	pthread_mutex_lock(&queue->lock);
	while (!queue->ready[slot])
		if (!read_next(queue))
			pthread_cond_wait(&queue->changed, &queue->lock);
	pthread_mutex_unlock(&queue->lock);
	return &queue->slots[slot];
}

static void done_with(struct queue *queue, struct input *input)
{
	free_input(input);
	pthread_mutex_lock(&queue->lock);
	queue->ready[queue->used++ % AHEAD] = false;
	pthread_cond_broadcast(&queue->changed);
	pthread_mutex_unlock(&queue->lock);
}

void for_each_input(struct words files, const struct read_options *options,
		    void (*use)(const struct input *input, void *context), void *context)
{
	const bool progress = files.count > 1 && isatty(STDERR_FILENO);
	const long cores = sysconf(_SC_NPROCESSORS_ONLN);
	const size_t wanted = MIN(MIN((size_t)MAX(cores, 1), MAX_THREADS), MAX(files.count, 1)) - 1;
	struct queue queue = { .files = files,
			       .options = options,
			       .lock = PTHREAD_MUTEX_INITIALIZER,
			       .changed = PTHREAD_COND_INITIALIZER };
	pthread_t threads[MAX_THREADS];
	size_t started = 0;

	queue.overlays = resize(NULL, options->overlays.count * sizeof(*queue.overlays));
	for (size_t i = 0; i < options->overlays.count; i++)
		read_input(options->overlays.items[i], options, &queue.overlays[i]);
	while (started < wanted && !pthread_create(&threads[started], NULL, read_ahead, &queue))
		started++;

	for (size_t i = 0; i < files.count; i++) {
		struct input *input;

		if (progress)
			fprintf(stderr, "dtmem: %zu of %zu files\r", i, files.count);
		input = wait_for_next(&queue);
		if (progress)
			fputs("\033[K", stderr);
		use(input, context);
		done_with(&queue, input);
	}
	while (started)
		pthread_join(threads[--started], NULL);
	for (size_t i = 0; i < options->overlays.count; i++)
		free_input(&queue.overlays[i]);
	free(queue.overlays);
}
