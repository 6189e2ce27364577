export function addRoutes(mock) {
  return mock.route('GET /api/users', [{ name: 'Ada' }, { name: 'Grace' }])
}
