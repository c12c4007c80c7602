import { resourceController } from 'magic-resource'
import { Book } from '../../models/book.js'

export default resourceController(Book, {
  csv: true,
  bulkActions: ['destroy'],
})
