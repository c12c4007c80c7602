/** Only in development and tests may mail go to the log or without TLS, and cookies over plain HTTP. */
export const isDevelopment = ['development', 'test'].includes(process.env.NODE_ENV ?? '')
