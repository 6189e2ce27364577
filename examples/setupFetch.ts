import 'jest-fetch-mock'
