// Frobenius against scikit-learn's coordinate descent, and Itakura–Saito against its MU.
import { join } from 'node:path';
import { figure, fitOnce, race, readFlags, speedUp, table } from './common.mjs';
import { findPython, withStart } from './rivals.mjs';

const flags = readFlags({ repeats: '5', python: '' });
const python = findPython(flags.python) ?? process.exit(2);
const FROBENIUS = {
  loss: 'frobenius',
  slack: 1.002,
  theirs: { beta: 2, solver: 'cd', iterations: 200 },
};
const MUSIC = {
  ...{ name: 'music', sound: join(flags.data, 'vibe_ace_10s.wav'), rank: 20 },
  ...{ loss: 'itakura-saito', slack: 1, theirs: { beta: 0, iterations: 500 } },
};

const row = table(
  'set',
  'loss',
  'scikit-learn, s',
  'iterations',
  'cost/theirs',
  'seconds',
  'speed-up',
);
for (const set of [...flags.sets.map((it) => ({ ...it, ...FROBENIUS })), MUSIC]) {
  const { name, file, sound, rank, loss, slack, theirs } = set;
  const job = { file, sound, backend: flags.backend, options: { rank, loss } };
  withStart(python, job, (start, rival) => {
    const scikit = rival('scikit_learn.py', theirs);
    const target = slack * scikit.cost;
    const { ours } = race(flags.repeats, { ours: () => fitOnce({ ...job, start, target }) });
    const ratio = (ours.cost / scikit.cost).toFixed(4);
    const gain = ours.cost <= target ? speedUp(scikit, ours) : 'missed';
    row(name, loss, figure(scikit.seconds), ours.iterations, ratio, figure(ours.seconds), gain);
  });
}
