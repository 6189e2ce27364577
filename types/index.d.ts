export * from '../dist/types'
