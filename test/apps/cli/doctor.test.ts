import { benchRows, benchTable } from '../../../src/apps/cli/doctor/timings.js';

test("the doctor's table marks a cost that is not the CPU's", () => {
  const finding = (name, cost): any => ({
    name,
    available: true,
    timings: [{ data: 'dense', firstMs: 20, iterationMs: 2, cost }],
  });
  const rows = benchRows([finding('webgpu', 1010), finding('wasm', 1000.1), finding('cpu', 1000)]);
  expect(rows.map(({ agrees }) => agrees)).toEqual([false, true, true]);
  expect(benchTable(rows)[2]).toBe('| webgpu  | dense | 20       | 2.0     | 1010 | NO        |');
});
