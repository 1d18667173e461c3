#include "daemon/workers.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>

/* With two, one long request (a large assembly, say) holds nobody up even on a single core. */
#define MIN_WORKERS 2
#define MAX_WORKERS 64
/* A flood of requests must not stop the chips that are running. */
#define URGENT_TASKS_PER_BUSY_ONE 32

TAILQ_HEAD(task_queue, task);

struct workers {
    pthread_mutex_t lock;
    pthread_cond_t has_work;
    struct task_queue urgent, busy;
    struct timer_heap timers;
    unsigned urgent_streak;
    bool stopping;
    size_t count;
    struct worker {
        struct workers *pool;
        struct store *reader;
        pthread_t thread;
    } threads[MAX_WORKERS];
};

static void enqueue(struct workers *workers, struct task *task, bool urgent)
{
    struct task_queue *queue = urgent ? &workers->urgent : &workers->busy;
    task->state = urgent ? TASK_IN_URGENT_QUEUE : TASK_IN_BUSY_QUEUE;
    TAILQ_INSERT_TAIL(queue, task, link);
}

void workers_wake(struct workers *workers, struct task *task)
{
    pthread_mutex_lock(&workers->lock);
    if (task->state == TASK_RUNNING) {
        task->state = TASK_RUN_AGAIN;
    } else if (task->state != TASK_RUN_AGAIN && task->state != TASK_IN_URGENT_QUEUE) {
        if (task->state == TASK_TIMED)
            timer_heap_remove(&workers->timers, &task->timer);
        else if (task->state == TASK_IN_BUSY_QUEUE)
            TAILQ_REMOVE(&workers->busy, task, link);
        enqueue(workers, task, true);
        pthread_cond_signal(&workers->has_work);
    }
    pthread_mutex_unlock(&workers->lock);
}

static struct task *take_task(struct workers *workers)
{
    int64_t now = clock_steady();
    for (struct timer *first; (first = timer_heap_first(&workers->timers)) && first->due <= now;) {
        timer_heap_remove(&workers->timers, first);
        enqueue(workers, (struct task *)first, true);
    }
    bool busy_is_due = workers->urgent_streak >= URGENT_TASKS_PER_BUSY_ONE && !TAILQ_EMPTY(&workers->busy);
    bool urgent = !TAILQ_EMPTY(&workers->urgent) && !busy_is_due;
    struct task_queue *queue = urgent ? &workers->urgent : &workers->busy;
    struct task *task = TAILQ_FIRST(queue);
    if (!task)
        return NULL;
    TAILQ_REMOVE(queue, task, link);
    task->state = TASK_RUNNING;
    workers->urgent_streak = urgent ? workers->urgent_streak + 1 : 0;
    if (!TAILQ_EMPTY(&workers->urgent) || !TAILQ_EMPTY(&workers->busy))
        pthread_cond_signal(&workers->has_work);
    return task;
}

static void put_back(struct workers *workers, struct task *task, int64_t next)
{
    bool urgent = task->state == TASK_RUN_AGAIN || next == TASK_URGENT;
    task->timer.due = next;
    if (!urgent && next == TIME_NEVER)
        task->state = TASK_ASLEEP;
    else if (!urgent && next != TASK_BUSY && timer_heap_add(&workers->timers, &task->timer))
        task->state = TASK_TIMED;
    else
        enqueue(workers, task, urgent);
}

static void wait_for_work(struct workers *workers)
{
    const struct timer *first = timer_heap_first(&workers->timers);
    if (first) {
        struct timespec due = clock_timespec(first->due);
        pthread_cond_timedwait(&workers->has_work, &workers->lock, &due);
    } else {
        pthread_cond_wait(&workers->has_work, &workers->lock);
    }
}

static void *work(void *context)
{
    struct worker *worker = context;
    struct workers *workers = worker->pool;
    pthread_mutex_lock(&workers->lock);
    while (!workers->stopping) {
        struct task *task = take_task(workers);
        if (!task) {
            wait_for_work(workers);
            continue;
        }
        pthread_mutex_unlock(&workers->lock);
        int64_t next = task->run(task, worker->reader);
        pthread_mutex_lock(&workers->lock);
        if (next != TASK_GONE)
            put_back(workers, task, next);
    }
    pthread_mutex_unlock(&workers->lock);
    return NULL;
}

static size_t usable_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

static bool add_worker(struct workers *workers, const char *database, struct error *error)
{
    struct worker *worker = &workers->threads[workers->count];
    worker->pool = workers;
    worker->reader = store_open_reader(database, error);
    if (!worker->reader)
        return false;
    if (pthread_create(&worker->thread, NULL, work, worker) != 0) {
        store_close(worker->reader);
        return error_set(error, ERROR_UNAVAILABLE, "no-thread", "A worker thread could not be started.");
    }
    workers->count++;
    return true;
}

struct workers *workers_start(const char *database, struct error *error)
{
    struct workers *workers = calloc(1, sizeof *workers);
    if (!workers) {
        error_out_of_memory(error);
        return NULL;
    }
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&workers->has_work, &steady);
    pthread_condattr_destroy(&steady);
    pthread_mutex_init(&workers->lock, NULL);
    TAILQ_INIT(&workers->urgent);
    TAILQ_INIT(&workers->busy);
    size_t cores = usable_cores();
    while (workers->count < MIN(MAX(cores, MIN_WORKERS), MAX_WORKERS)) {
        if (!add_worker(workers, database, error)) {
            workers_stop(workers);
            return NULL;
        }
    }
    return workers;
}

void workers_stop(struct workers *workers)
{
    if (!workers)
        return;
    pthread_mutex_lock(&workers->lock);
    workers->stopping = true;
    pthread_cond_broadcast(&workers->has_work);
    pthread_mutex_unlock(&workers->lock);
    for (size_t i = 0; i < workers->count; i++) {
        pthread_join(workers->threads[i].thread, NULL);
        store_close(workers->threads[i].reader);
    }
    free(workers->timers.timers);
    free(workers);
}
