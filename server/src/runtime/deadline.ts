/** The end of a time limit. Unlike a cancellation it loses nothing: the job stops, and reports what it has. */
export class Deadline {
  private readonly end: number;

  /** Without a limit it never passes. */
  constructor(seconds = Infinity) {
    this.end = performance.now() + 1000 * seconds;
  }

  /** For the same deadline on another thread, whose clock starts elsewhere. */
  get secondsLeft(): number {
    return (this.end - performance.now()) / 1000;
  }

  get passed(): boolean {
    return performance.now() >= this.end;
  }
}
