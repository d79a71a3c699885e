import { cpus } from 'node:os';
import type { Command } from 'commander';
import { packageVersion } from '../../../node/installation.js';
import { showBytes, usableCores, usableMemory } from '../../../util/machine.js';
import { EXIT } from '../shared/errors.js';
import { say } from '../shared/messages.js';
import { examineAll, type Finding } from './findings.js';
import { benchRows, benchTable } from './timings.js';

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('try each backend, and say which work here and why the others do not')
    .option('--bench', 'also time each backend on generated data, and check its result')
    .option('--json', 'print the findings as JSON')
    .action(async ({ bench = false, json }: { bench?: boolean; json?: boolean }) => {
      if (bench) say('Timing each backend in turn.');
      const [auto, ...backends] = await examineAll(bench);
      const report = {
        version: packageVersion(),
        node: process.version,
        platform: `${process.platform}-${process.arch}`,
        processor: cpus()[0]?.model.trim() ?? 'unknown processor',
        cores: usableCores(),
        memory: usableMemory(),
        auto: auto.available ? auto.name : null,
        backends,
        bench: bench ? benchRows(backends) : undefined,
      };
      const [fault] = backends.flatMap((each) => (each.available && each.nativeFault) || []);
      const lines = [
        `tfjs-nmf ${report.version}, Node ${report.node}, ${report.platform}`,
        `${report.processor}, cores: ${report.cores}, free memory: ${showBytes(report.memory)}\n`,
        ...backends.map(describe),
        ...(fault ? [`\nThe native passes are not in use: ${fault}.`] : []),
        `\n--backend auto ${auto.available ? `chooses ${auto.name}` : `fails: ${auto.reason}`}.`,
        ...(report.bench ? ['', ...benchTable(report.bench)] : []),
      ];
      console.log(json ? JSON.stringify(report, null, 2) : lines.join('\n'));
      const wrong = report.bench?.some(({ agrees }) => agrees === false);
      if (!auto.available || wrong) process.exitCode = EXIT.failed;
    });
}

function describe(finding: Finding): string {
  const passes = finding.available && finding.instructions ? ` (${finding.instructions})` : '';
  const state = finding.available
    ? `yes  ${finding.device}, ${finding.kernels} kernels${passes}`
    : `no   ${finding.reason}`;
  const advice = finding.advice ? `\n${' '.repeat(20)}${finding.advice}` : '';
  return `${finding.name.padEnd(15)}${state}${advice}`;
}
