export interface Task {
  title: string;
  /** It may give a few words on why it did not succeed, where the other tasks are to go on. */
  run: () => Promise<unknown>;
}

/** Runs a child that may ask on the terminal by itself. Whoever draws there replaces this, to keep still meanwhile. */
export const childPrompts = { allow: <Result>(run: () => Promise<Result>): Promise<Result> => run() };

/** How the steps talk to a person. All of it goes to stderr; results are returned to the command. */
export interface Ui {
  /** Whether a person can be asked something. */
  readonly interactive: boolean;
  /** Whether `confirm` needs an answer, as it does without --yes. */
  readonly willAsk: boolean;
  info(message: string): void;
  warn(message: string): void;
  /** A line that the next one replaces, on a terminal. Elsewhere it is dropped. */
  progress(message: string): void;
  /** Runs lanes side by side, each in order: as a live list on a terminal, and elsewhere with a line for each task. */
  runTasks(...lanes: (readonly Task[])[]): Promise<void>;
  /** Returns on a yes or with --yes, and throws otherwise. */
  confirm(question: string): Promise<void>;
  askSecret(question: string): Promise<string>;
}
