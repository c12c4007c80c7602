export default function setUp(app) {
  app.get('/properties/:id', ({ params }) => ({ id: params.id, title: 'Loft' }))
}
