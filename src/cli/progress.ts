const WIDTH = 24;
/** Work that ends sooner than this shows nothing. */
const QUIET_MILLISECONDS = 500;

export function barOf(done: number, total: number): string {
  return '█'.repeat(Math.floor(Math.min(1, done / total || 0) * WIDTH)).padEnd(WIDTH, '░');
}

/** A bar on a terminal, and elsewhere a line now and then. Always on standard error. */
export function progressBar(): (task: string, done: number, total: number) => void {
  const { stderr } = process;
  let due = performance.now() + (stderr.isTTY ? QUIET_MILLISECONDS : 5000);
  let shown = false;
  return (task, done, total) => {
    if (done >= total && shown && stderr.isTTY) stderr.write('\r\x1b[K');
    if (done >= total || performance.now() < due) return;
    due = performance.now() + (stderr.isTTY ? 100 : 10_000);
    shown = true;
    stderr.write(
      stderr.isTTY
        ? `\r${task} ${barOf(done, total)} ${done}/${total}`
        : `${task}: ${done} of ${total}\n`,
    );
  };
}
