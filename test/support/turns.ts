/** How often the event loop came round while some work was done. */
export async function countTurns<Result>(work: () => Promise<Result>) {
  let turns = 0;
  let next = setImmediate(function count() {
    turns += 1;
    next = setImmediate(count);
  });
  const result = await work().finally(() => clearImmediate(next));
  return { result, turns };
}
