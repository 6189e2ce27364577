import fetchMock = require('./index.js')
import './types'

fetchMock.enableMocks({ classes: 'native' })
