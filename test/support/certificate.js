import {generateKeyPairSync, sign, X509Certificate} from 'node:crypto'

const DAY_MS = 86_400_000
const hex = (text) => Buffer.from(text, 'hex')

function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)))
  const {length} = body
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255]
  return Buffer.concat([Buffer.from([tag, ...size]), body])
}

const sequence = (...parts) => der(0x30, ...parts)
const time = (offset) => der(0x18, new Date(Date.now() + offset).toISOString().replaceAll(/[-:T]|\.\d+/g, ''))

const ECDSA_WITH_SHA256 = sequence(hex('06082a8648ce3d040302'))
const COMMON_NAME = hex('0603550403')
const SUBJECT_ALT_NAME = hex('0603551d11')
const VERSION_3 = hex('a003020102')
const SERIAL = hex('020101')

/** A new self-signed `{key, cert}` for 127.0.0.1 and `hostnames`. Node reads X.509 but cannot write it. */
export function selfSignedCertificate(subject, hostnames) {
  const {publicKey, privateKey} = generateKeyPairSync('ec', {namedCurve: 'P-256'})
  const name = sequence(der(0x31, sequence(COMMON_NAME, der(0x0c, subject))))
  const altNames = sequence(der(0x87, [127, 0, 0, 1]), ...hostnames.map((hostname) => der(0x82, hostname)))
  const signed = sequence(
    ...[VERSION_3, SERIAL, ECDSA_WITH_SHA256, name, sequence(time(-DAY_MS), time(DAY_MS)), name],
    publicKey.export({type: 'spki', format: 'der'}),
    der(0xa3, sequence(sequence(SUBJECT_ALT_NAME, der(0x04, altNames)))),
  )
  const certificate = sequence(signed, ECDSA_WITH_SHA256, der(0x03, [0], sign('sha256', signed, privateKey)))
  return {key: privateKey.export({type: 'pkcs8', format: 'pem'}), cert: new X509Certificate(certificate).toString()}
}
