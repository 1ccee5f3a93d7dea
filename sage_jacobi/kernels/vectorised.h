/* VECTORISED marks a function whose loops the compiler can vectorise. On x86-64 with glibc, GCC
 * emits one version for each instruction set and the loader picks one: the build stays portable.
 */
#ifndef SAGE_JACOBI_VECTORISED_H
#define SAGE_JACOBI_VECTORISED_H

#include <stddef.h>
#include <stdint.h>

#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "avx2", "default"), unused)) static
#elif defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 6
#define VECTORISED __attribute__((target_clones("avx2", "default"), unused)) static
#else
#define VECTORISED static inline
#endif

#endif
