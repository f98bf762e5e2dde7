/* The limit for any scheduler: sleep to an absolute time, spin the rest. Arguments: PERIOD_NS TICKS CPU PRIORITY SPIN_NS */
#define _GNU_SOURCE
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <time.h>

static long long read_clock(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

int main(int argc, char **argv) {
    if (argc != 6) {
        return 2;
    }
    long long period = atoll(argv[1]), spin = atoll(argv[5]);
    int ticks = atoi(argv[2]);
    struct sched_param priority = {.sched_priority = atoi(argv[4])};
    long long *entries = malloc(ticks * sizeof *entries);
    cpu_set_t cpus;
    CPU_ZERO(&cpus);
    CPU_SET(atoi(argv[3]), &cpus);
    sched_setaffinity(0, sizeof cpus, &cpus);
    sched_setscheduler(0, SCHED_FIFO, &priority);
    prctl(PR_SET_TIMERSLACK, 1);
    mlockall(MCL_CURRENT);
    memset(entries, 1, ticks * sizeof *entries);

    long long first = read_clock(CLOCK_MONOTONIC) + 20000000, due = first;
    long long cpu = read_clock(CLOCK_THREAD_CPUTIME_ID);
    for (int i = 0; i < ticks; i++) {
        struct timespec wake = {(due - spin) / 1000000000, (due - spin) % 1000000000};
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &wake, NULL);
        while (read_clock(CLOCK_MONOTONIC) < due) {
        }
        /* A task reads the clock for itself. */
        entries[i] = read_clock(CLOCK_MONOTONIC);
        due += ((entries[i] - due) / period + 1) * period;
    }
    printf("%lld\n%lld\n", first, read_clock(CLOCK_THREAD_CPUTIME_ID) - cpu);
    for (int i = 0; i < ticks; i++) {
        printf("%lld\n", entries[i]);
    }
    return 0;
}
