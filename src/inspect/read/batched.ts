/** Answers single questions in batches, to start few processes. What is asked during one batch goes into the next. */
export function batched<Item, Answer>(
  answerAll: (items: Item[]) => Promise<Answer[]>,
): (item: Item) => Promise<Answer> {
  let next: { items: Item[]; answers: Promise<Answer[]> } | undefined;
  let running: Promise<unknown> = Promise.resolve();
  return async (item) => {
    if (!next) {
      const items: Item[] = [];
      const answers = running.then(() => {
        next = undefined;
        return answerAll(items);
      });
      next = { items, answers };
      running = Promise.allSettled([answers]);
    }
    const { items, answers } = next;
    const position = items.push(item) - 1;
    return (await answers)[position] as Answer;
  };
}
