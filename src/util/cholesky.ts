/** Gives what solves A·x = b, from the lower triangle of A, which it overwrites. */
export function cholesky(A: number[][]): (b: ArrayLike<number>) => number[] {
  A.forEach((row, i) => {
    for (let j = 0; j <= i; j++) {
      for (let k = 0; k < j; k++) row[j] -= row[k] * A[j][k];
      row[j] = j < i ? row[j] / A[j][j] : Math.sqrt(row[i]);
    }
  });
  return (b) => {
    const x = Array.from(b);
    for (let i = 0; i < x.length; i++) {
      for (let k = 0; k < i; k++) x[i] -= A[i][k] * x[k];
      x[i] /= A[i][i];
    }
    for (let i = x.length - 1; i >= 0; i--) {
      for (let k = i + 1; k < x.length; k++) x[i] -= A[k][i] * x[k];
      x[i] /= A[i][i];
    }
    return x;
  };
}
