/* A run queue as a singly linked ring, held by its last task. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define MAX_TASKS 32768

typedef struct Task Task;
typedef struct Runq Runq;

struct Task {
	int	pid;
	int	slices;
	Task	*link;
};

struct Runq {
	Task	*last;
	int	n;
};

static void
ready(Runq *q, Task *t)
{
	if(q->last == NULL)
		t->link = t;
	else{
		t->link = q->last->link;
		q->last->link = t;
	}
	q->last = t;
	q->n++;
}

static Task*
unlinkafter(Runq *q, Task *prev)
{
	Task *t;

	t = prev->link;
	if(t == prev)
		q->last = NULL;
	else{
		prev->link = t->link;
#ifndef BUG
		if(t == q->last)
			q->last = prev;
#endif
	}
	q->n--;
	return t;
}

static void
tick(Runq *q)
{
	Task *t;

	if(q->n == 0)
		return;
	t = q->last->link;
	assert(t->slices > 0);
	if(--t->slices == 0)
		free(unlinkafter(q, q->last));
	else
		q->last = t;
}

static int
killtask(Runq *q, int pid)
{
	Task *prev;

	if((prev = q->last) == NULL)
		return -1;
	do{
		if(prev->link->pid == pid){
			free(unlinkafter(q, prev));
			return 0;
		}
		prev = prev->link;
	}while(prev != q->last);
	return -1;
}

int
main(void)
{
	Runq q = {NULL, 0};
	Task *t;
	int pid, slices;

	while(__VERIFIER_nondet_int()){
		pid = __VERIFIER_nondet_int();
		slices = __VERIFIER_nondet_int();
		if(slices > 1 && q.n < MAX_TASKS && (t = malloc(sizeof *t)) != NULL){
			t->pid = pid;
			t->slices = slices;
			ready(&q, t);
		}else if(slices == 1)
			killtask(&q, pid);
		else
			tick(&q);
	}
	while(q.last != NULL)
		free(unlinkafter(&q, q.last));
	assert(q.n == 0);
	return 0;
}
