/**
 * Whether clients may see internals, such as stack traces and SQL. Every other `NODE_ENV`, and none, counts as
 * production, so that a forgotten setting leaks nothing.
 */
export function isDevelopmentOrTest(): boolean {
  const { NODE_ENV } = process.env
  return NODE_ENV === 'development' || NODE_ENV === 'test'
}
