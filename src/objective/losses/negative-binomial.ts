import { itakuraSaito } from './itakura-saito.js';
import { kl } from './kl.js';
import type { LossFunction } from './types.js';

/**
 * Half the deviance of counts whose variance is z + φz². It is KL for counts well under 1/φ, and
 * a multiple of Itakura–Saito for those well over.
 */
export function negativeBinomial(phi: number): LossFunction {
  const poisson = { ...kl, name: 'negative-binomial', takesDispersion: true };
  if (phi === 0) return poisson;
  return {
    ...poisson,
    words: { cost: 'the negative binomial loss', entry: 'deviance', score: 'deviance' },
    value: (v, z) =>
      (v && v * Math.log((v + phi * v * z) / (z + phi * v * z))) -
      Math.log1p((phi * (v - z)) / (1 + phi * z)) / phi,
    pos: (z) => 1 / (1 + phi * z),
    graph: {
      value({ add, sub, mul, logRatio, tidy }, v, z) {
        const [a, b] = [v, z].map((x) => tidy(() => add(mul(x, phi), 1)));
        const gap = sub(v, z);
        const first = tidy(() => mul(v, logRatio(mul(v, b), mul(z, a), gap)));
        return sub(first, mul(logRatio(a, b, mul(gap, phi)), 1 / phi));
      },
      pos: ({ add, mul, power }, z) => power(add(mul(z, phi), 1), -1),
    },
    // Float32 cannot tell a smaller one from 0, and must be able to divide by it.
    scaled: (scale) => negativeBinomial(Math.max(phi / scale, 1e-12)),
    muExponent: itakuraSaito.muExponent,
    isBetaDivergence: false,
    usesKlKernels: false,
    skipsZeros: false,
    isConvex: false,
    isPoisson: false,
    dispersion: phi,
  };
}
