// Writes a job's matrix and its fixed start into a folder as raw arrays; prints the matrix's form.
import { writeFileSync } from 'node:fs';
import { openJob } from './job.mjs';

const { factorize, V, options, folder } = await openJob();
const { W, H } = await factorize(V, { ...options, maxIterations: 0 });
const { shape, ...arrays } = { ...V, W: await W.data(), H: await H.data() };
for (const [name, values] of Object.entries(arrays)) writeFileSync(`${folder}/${name}`, values);
console.log(JSON.stringify({ shape, sparse: 'pointers' in arrays }));
