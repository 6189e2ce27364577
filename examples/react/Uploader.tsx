import { useEffect, useState } from 'react'

export function Uploader({ file }: { file: File }) {
  const [status, setStatus] = useState('Starting…')

  useEffect(() => {
    const xhr = new XMLHttpRequest()
    xhr.upload.onprogress = ({ loaded, total }) =>
      setStatus(`${Math.round((100 * loaded) / total)}%`)
    xhr.upload.onload = () => setStatus('Processing…')
    xhr.onload = () => setStatus('Uploaded')
    xhr.onerror = () => setStatus('Upload failed')
    xhr.open('PUT', `/api/files/${file.name}`)
    xhr.send(file)
    return () => xhr.abort()
  }, [file])

  return <p role="status">{status}</p>
}
