import { rmSync } from 'node:fs'
import { writeBundles, writeDeclarations } from './bundle.mjs'

rmSync('dist', { recursive: true, force: true })
await writeBundles()
writeDeclarations()
