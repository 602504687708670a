/*
 * The program that runs a lab's code for the grader. Each line of its input is one case: a state
 * and a call, as hex numbers. It answers with a line of numbers, or with "!" and a message.
 */
#ifndef LABS_GRADER_DRIVER_DRIVER_H
#define LABS_GRADER_DRIVER_DRIVER_H

/* The next number of the case, and of the answer. */
unsigned long take(void);
void give(unsigned long number);

/* Each lab has its own. `function` says which of the lab's functions to call, from 0. */
void run_case(unsigned long function);

#endif
