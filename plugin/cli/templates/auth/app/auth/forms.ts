import { z } from 'zod'
import { newPassword } from './passwords.js'

const email = z.email({ pattern: z.regexes.html5Email }).toLowerCase()
const typedPassword = z.string().min(1).max(200)

export const signInForm = z.object({ email, password: typedPassword })
export const passwordChangeForm = z.object({ current_password: typedPassword, password: newPassword })
export const resetRequestForm = z.object({ email })
export const resetForm = z.object({ password: newPassword })
