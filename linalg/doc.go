// Package linalg holds the linear algebra that the solver stands on: sparse
// matrices in compressed rows, and dense factorisations of gonum's matrices.
//
// Importing the package puts OpenBLAS behind gonum's matrix products, so that
// [mat.Dense.Mul] and its kin run at the speed of the machine. OpenBLAS itself
// starts no thread, whatever the environment says, since its workers spin while
// they wait and would starve goroutines; large products are shared among
// goroutines instead. To that end, all C code in the program reads
// OPENBLAS_NUM_THREADS and OMP_NUM_THREADS as 1. Every function is safe for
// concurrent use.
//
// The factorisations call LAPACK. They leave their arguments unchanged, and
// answer a NaN or an infinity with an error, so that LAPACK never sees one.
package linalg
