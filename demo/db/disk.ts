import { Disk } from 'flydrive'
import { FSDriver } from 'flydrive/drivers/fs'
import { environment } from '../config/environment.js'

export const disk = new Disk(new FSDriver({ location: environment.attachments, visibility: 'private' }))
