// One fit for disk.mjs, in a process of its own.
const { way, file, folder, rank, iterations, threads } = JSON.parse(process.argv[2]);
const seconds = () => performance.now() / 1000;
const result = {};
process.on('exit', () => {
  const bytes = 1024 * process.resourceUsage().maxRSS;
  console.log(JSON.stringify({ ...result, total: seconds(), bytes }));
});

if (way === 'command') {
  const flags = { rank, 'max-iterations': iterations, tolerance: 0, threads, out: `${folder}/out` };
  const given = Object.entries(flags).flatMap(([key, value]) =>
    value === undefined ? [] : `--${key}=${value}`,
  );
  process.argv.splice(2, 1, 'fit', file, '--force', ...given);
  await import('../../dist/cjs/apps/cli/main.js');
} else {
  const { factorize } = await import('tfjs-nmf');
  const { openMatrix, readMatrix, useBestBackend } = await import('tfjs-nmf/node');
  await useBestBackend({ backend: 'wasm' });
  const began = seconds();
  const { matrix } = await (way === 'disk'
    ? openMatrix(file, { scratch: folder })
    : readMatrix(file));
  result.prepare = seconds() - began;
  result.times = [seconds()];
  const onIteration = () => void result.times.push(seconds());
  const options = { rank, maxIterations: iterations, tolerance: 0, threads, onIteration };
  result.cost = (await factorize(matrix, options)).cost;
  await matrix.close?.();
}
