import 'jest-fetch-mock'
import './undiciSuite'
