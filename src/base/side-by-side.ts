/** Like `Promise.all`, but a failure is thrown only once all have ended, so that nothing goes on behind the tidying up. */
export async function sideBySide<Steps extends readonly unknown[] | []>(
  steps: Steps,
): Promise<{ -readonly [Index in keyof Steps]: Awaited<Steps[Index]> }> {
  await Promise.allSettled(steps);
  return Promise.all(steps);
}
