/**
 * Makes a dependency's generator of a transaction that takes a callback. The callback waits at the
 * `yield`, and then returns or throws as the request has ended.
 */
export async function* holdOpen<Value>(
  transaction: (work: (value: Value) => Promise<void>) => Promise<void>,
): AsyncGenerator<Value> {
  let commit!: () => void;
  let rollBack!: (error: unknown) => void;
  let ended!: Promise<void>;
  const value = await new Promise<Value>((opened, failed) => {
    ended = transaction((given) => {
      opened(given);
      return new Promise((resolve, reject) => ([commit, rollBack] = [resolve, reject]));
    });
    ended.catch(failed);
  });
  try {
    yield value;
    commit();
  } catch (error) {
    rollBack(error);
  }
  await ended;
}
