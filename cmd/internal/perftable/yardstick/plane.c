// A plane, by FFTW's transform in two dimensions.
//
// row: bicircular -DNX=180 -DNY=160
#define N (NX * NY)
#include "splitting.h"

#include <fftw3.h>

static _Alignas(64) double complex spectrum[N], kinetic[2][DRIFTS][N];
static fftw_plan there, back;

static void prepare(void) {
  there = fftw_plan_dft_2d(NX, NY, state, spectrum, FFTW_FORWARD, FFTW_PATIENT | FFTW_DESTROY_INPUT);
  back = fftw_plan_dft_2d(NX, NY, spectrum, state, FFTW_BACKWARD, FFTW_PATIENT | FFTW_DESTROY_INPUT);
  for (int k = 0; k < DRIFTS; k++)
    for (int j = 0; j < N; j++) kinetic[BACKWARDS][k][j] = conj(kinetic[FORWARDS][k][j] = cexp(I * cos(j + k)) / N);
}

static void drift(int stage, int direction) {
  fftw_execute(there);
  for (int j = 0; j < N; j++) spectrum[j] *= kinetic[direction][stage][j];
  fftw_execute(back);
}
