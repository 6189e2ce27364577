// The package has no types of its own.
declare module 'whatwg-mimetype' {
  export default class MIMEType {
    constructor(type: string)
  }
}
