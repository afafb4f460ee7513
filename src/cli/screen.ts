/** Some live lines at the foot of stderr, with lasting ones above. The cursor is never hidden. */
export class Screen {
  private lines: readonly string[] = [];
  private drawn = '';
  private loans = 0;

  print(line: string): void {
    // A child's open question must not be erased.
    if (this.loans === 0) this.draw([]);
    process.stderr.write(`${this.drawn && '\n'}${line}\n`);
    this.drawn = '';
    if (this.loans === 0) this.draw(this.lines);
  }

  show(lines: readonly string[]): void {
    this.lines = lines;
    if (this.loans === 0) this.draw(lines);
  }

  /** Draws nothing while a question may be open. A child's prompt follows one line, which says what is going on. */
  async lend<Result>(use: () => Promise<Result>, keepsLine = false): Promise<Result> {
    const [first] = this.lines;
    this.draw(keepsLine && first ? [`${first.split('\n').at(-1) ?? ''} `] : []);
    this.loans++;
    try {
      return await use();
    } finally {
      this.loans--;
    }
  }

  private draw(lines: readonly string[]): void {
    const text = lines
      .join('\n')
      .split('\n', (process.stderr.rows || 24) - 1)
      .join('\n');
    if (text === this.drawn) return;
    const erase = `\r${'\x1b[A'.repeat(this.drawn.split('\n').length - 1)}\x1b[J`;
    // With wrapping off, a line takes one row however wide its letters are.
    process.stderr.write(`${erase}\x1b[?7l${text}\x1b[?7h`);
    this.drawn = text;
  }
}
