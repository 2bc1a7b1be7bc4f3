const BAR_WIDTH = 30;

const megabytes = (bytes: number) => (bytes / 1_000_000).toFixed(0);

/** Draws a download's progress: in place on a terminal, else as a line for each quarter. */
export function progressBar(label: string, total: number, stream: NodeJS.WriteStream = process.stderr) {
  const steps = stream.isTTY ? 100 : 4;
  let drawn = -1;
  return {
    update(received: number): void {
      const share = total > 0 ? Math.min(received / total, 1) : 0;
      const step = total > 0 ? Math.floor(share * steps) : Math.floor(received / 20_000_000);
      if (step === drawn) return;
      drawn = step;
      const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
      const amount =
        total > 0 ? `${Math.floor(share * 100)}% of ${megabytes(total)} MB` : `${megabytes(received)} MB`;
      stream.write(`${stream.isTTY ? '\r' : ''}${label} [${bar}] ${amount}${stream.isTTY ? '' : '\n'}`);
    },
    end(): void {
      if (stream.isTTY) stream.write('\n');
    },
  };
}
