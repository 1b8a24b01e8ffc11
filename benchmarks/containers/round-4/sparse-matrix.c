/* A sparse matrix: an array of rows, each a list of the cells that are not zero, by column. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct Cell {
    int col;
    int value;
    struct Cell *right;
} Cell;

typedef struct {
    int nrows, ncols;
    Cell **rows;
} Matrix;

static Matrix *MatrixCreate(int nrows, int ncols) {
    if (nrows < 1 || nrows > 4096 || ncols < 1) return NULL;
    Matrix *m = (Matrix *)malloc(sizeof(Matrix));
    if (m == NULL) return NULL;
    m->rows = (Cell **)calloc(nrows, sizeof(Cell *));
    if (m->rows == NULL) {
        free(m);
        return NULL;
    }
    m->nrows = nrows;
    m->ncols = ncols;
    return m;
}

static int MatrixSet(Matrix *m, int row, int col, int value) {
    if (row < 0 || row >= m->nrows || col < 0 || col >= m->ncols) return -1;
    Cell *left = NULL, *cell = m->rows[row];
    while (cell != NULL && cell->col < col) {
        left = cell;
        cell = cell->right;
    }
    if (cell != NULL && cell->col == col) {
        cell->value = value;
        if (value == 0) {
            if (left != NULL) left->right = cell->right;
            else m->rows[row] = cell->right;
            free(cell);
        }
    } else if (value != 0) {
        Cell *fresh = (Cell *)malloc(sizeof(Cell));
        if (fresh == NULL) return -1;
        fresh->col = col;
        fresh->value = value;
#ifdef BUG
        fresh->right = left != NULL ? left->right : NULL;
#else
        fresh->right = cell;
#endif
        if (left != NULL) left->right = fresh;
        else m->rows[row] = fresh;
    }
    return 0;
}

static void MatrixSwapRows(Matrix *m, int a, int b) {
    if (a < 0 || a >= m->nrows || b < 0 || b >= m->nrows) return;
    Cell *row = m->rows[a];
    m->rows[a] = m->rows[b];
    m->rows[b] = row;
}

static void MatrixDestroy(Matrix *m) {
    for (int i = 0; i < m->nrows; i++) {
        while (m->rows[i] != NULL) {
            Cell *cell = m->rows[i];
            assert(cell->value != 0);
            m->rows[i] = cell->right;
            free(cell);
        }
    }
    free(m->rows);
    free(m);
}

int main(void) {
    Matrix *m = MatrixCreate(__VERIFIER_nondet_int(), 100);
    if (m == NULL) return 0;
    while (__VERIFIER_nondet_int()) {
        int i = __VERIFIER_nondet_int();
        int j = __VERIFIER_nondet_int();
        if (__VERIFIER_nondet_int()) MatrixSet(m, i, j, __VERIFIER_nondet_int());
        else MatrixSwapRows(m, i, j);
    }
    MatrixDestroy(m);
    return 0;
}
