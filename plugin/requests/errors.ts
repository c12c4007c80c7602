import createError from '@fastify/error'

export const CrossOriginError = createError(
  'FST_MAGIC_CROSS_ORIGIN',
  "This %s request comes from another origin (%s). List a trusted origin in csrf.trustedOrigins, or give a webhook's controller csrf: false. Behind a proxy, set Fastify's trustProxy.",
  403,
)

export const EarlyReplyError = createError(
  'FST_MAGIC_EARLY_REPLY',
  'request.r cannot reply yet, because this onRequest hook runs before that of magic-resource. Add the hook after registering the plugin.',
)

export const InvalidFlashError = createError(
  'FST_MAGIC_INVALID_FLASH',
  "r.flash takes two strings, but was given %s. Write r.flash('notice', r.t('saved')).",
)

export const InvalidTimeZoneError = createError<[given: string]>(
  'FST_MAGIC_INVALID_TIME_ZONE',
  "The option timeZone gave %s. Give a name such as 'Europe/Berlin', or nothing for UTC.",
)

export const HostNotAllowedError = createError<[host: string, address: string, advice: string]>(
  'FST_MAGIC_HOST_NOT_ALLOWED',
  'This request for the host "%s", from %s, is refused. %s',
  403,
)

export const NotLocalError = createError<[address: string]>(
  'FST_MAGIC_NOT_LOCAL',
  'The server was told to listen on %s, but an app without the option "authorize" answers only on localhost. Set "authorize", or, if the app is public or guarded elsewhere, list its names in the option "hosts", such as hosts: [\'example.com\'].',
)

export const UnknownOriginError = createError<[host: string]>(
  'FST_MAGIC_UNKNOWN_ORIGIN',
  'r.urlTo cannot use the host "%s", because a client chose it. Set the option "origin", such as origin: \'https://example.com\', or list the host in the option "hosts".',
)
