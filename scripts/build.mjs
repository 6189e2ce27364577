import { writeBundles, writeDeclarations } from './bundle.mjs'

await writeBundles()
writeDeclarations()
