/* The screen of a terminal: an array of separately allocated rows that scrolls and changes size. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAXDIM 1000

typedef struct {
	unsigned int ch;
	unsigned char fg, bg;
} Cell;

typedef struct {
	Cell **line;
	int rows, cols;
	int cx, cy;
} Screen;

static Screen scr;

static void
blank(int y, int from)
{
	int x;

	assert(y >= 0 && y < scr.rows);
	for (x = from; x < scr.cols; x++)
		scr.line[y][x] = (Cell){ ' ', 7, 0 };
}

static void
resize(int rows, int cols)
{
	int y, oldrows = scr.rows, oldcols = scr.cols;

	if (rows < 1 || cols < 1 || rows > MAXDIM || cols > MAXDIM)
		return;
	for (y = rows; y < oldrows; y++)
		free(scr.line[y]);
	scr.line = realloc(scr.line, rows * sizeof(Cell *));
	scr.rows = rows;
	scr.cols = cols;
	for (y = 0; y < MIN(rows, oldrows); y++) {
		scr.line[y] = realloc(scr.line[y], cols * sizeof(Cell));
		blank(y, oldcols);
	}
	for (; y < rows; y++) {
		scr.line[y] = malloc(cols * sizeof(Cell));
		blank(y, 0);
	}
	scr.cy = MIN(scr.cy, rows - 1);
#ifndef BUG
	scr.cx = MIN(scr.cx, cols - 1);
#endif
}

static void
newline(void)
{
	Cell *top = scr.line[0];

	scr.cx = 0;
	if (scr.cy < scr.rows - 1) {
		scr.cy++;
		return;
	}
	memmove(scr.line, scr.line + 1, (scr.rows - 1) * sizeof(Cell *));
	scr.line[scr.rows - 1] = top;
	blank(scr.rows - 1, 0);
}

static void
put(unsigned int ch)
{
	scr.line[scr.cy][scr.cx].ch = ch;
	if (++scr.cx >= scr.cols)
		newline();
}

int
main(void)
{
	int y;

	resize(24, 80);
	while (__VERIFIER_nondet_int()) {
		switch (__VERIFIER_nondet_int()) {
		case 1:
			y = __VERIFIER_nondet_int();
			resize(y, __VERIFIER_nondet_int());
			break;
		case 2:
			newline();
			assert(scr.cx == 0);
			break;
		case 3:
			blank(scr.cy, scr.cx);
			break;
		default:
			put(__VERIFIER_nondet_int());
		}
		assert(scr.cy < scr.rows);
	}
	for (y = 0; y < scr.rows; y++)
		free(scr.line[y]);
	free(scr.line);
	return 0;
}
