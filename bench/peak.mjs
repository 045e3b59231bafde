// Loaded into a measured process, to report the most memory that it held.
import { appendFileSync } from 'node:fs';

process.on('exit', () =>
  appendFileSync(process.env.BENCH_PEAK_FILE, `${process.resourceUsage().maxRSS}\n`),
);
