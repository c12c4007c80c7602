import { createTransport } from 'nodemailer'
import { isDevelopment } from './environment.js'

const { NODE_ENV, SMTP_URL, MAIL_FROM, APP_URL, PORT = 3000 } = process.env

/** What links in mail start with. A request's own host will not do, because the client chooses it. */
export const origin = (APP_URL || `http://localhost:${PORT}`).replace(/\/$/, '')

function requireSettings() {
  if (!isDevelopment && !(SMTP_URL && MAIL_FROM && APP_URL))
    throw new Error('Set SMTP_URL, MAIL_FROM and APP_URL, so that invitations and reset links can be mailed.')
}

/** A deployed app does not start without them. Without a NODE_ENV it starts, and each mail fails. */
export function checkMailSettings() {
  if (NODE_ENV) requireSettings()
}

/** Without requireTLS, smtp:// sends the password and the mail in clear to a server that offers no STARTTLS. */
function transportFor(address: string) {
  // The message leaves the value out, because it may hold a password.
  if (!URL.canParse(address))
    throw new Error('SMTP_URL is no URL. In a password, write # as %23 and / as %2F.')
  const url = new URL(address)
  if (!isDevelopment && !url.searchParams.has('requireTLS')) url.searchParams.set('requireTLS', 'true')
  return createTransport(url.href)
}

export const mailer = {
  /** In development without SMTP_URL, mail goes to the log. */
  async send(mail: { to: string; subject: string; text: string }) {
    requireSettings()
    if (SMTP_URL) await transportFor(SMTP_URL).sendMail({ from: MAIL_FROM || 'app@localhost', ...mail })
    else console.log(`Mail to ${mail.to}: ${mail.subject}\n${mail.text}`)
  },
}
