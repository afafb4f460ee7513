"""A certificate authority like Fulcio and a log like Rekor 1, on loopback.

It writes its trust config to the file that is its argument, and prints its address. /verify checks an attestation as
Warehouse does, against these keys. /control sets faults, and says what has been issued.
"""

import base64
import hashlib
import json
import struct
import sys
import time
from datetime import datetime, timedelta, timezone
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import jwt
import rfc8785
from cryptography import x509
from cryptography.hazmat import asn1
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from pydantic import TypeAdapter
from pypi_attestations import Attestation, Distribution, Publisher
from sigstore.models import ClientTrustConfig
from sigstore.verify import Verifier

ECDSA = ec.ECDSA(hashes.SHA256())
ISSUER_KEY = sys.argv[2]
ca_key, ct_key, log_key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(3))
CA_NAME = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "stand-in")])
leaves = []
state = {"certificates": 0, "entries": 0, "faults": {}, "expired": 0}


def b64(data):
    return base64.b64encode(data).decode()


def sha256(data):
    return hashlib.sha256(data).digest()


def public_bytes(key):
    return key.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)


def key_id(key):
    return sha256(public_bytes(key))


def sized(data, width=2):
    return len(data).to_bytes(width, "big") + data


def certificate_for(subject, key, seconds, is_ca):
    now = datetime.now(timezone.utc)
    usage = x509.KeyUsage(not is_ca, False, False, False, False, is_ca, is_ca, False, False)
    return (
        x509.CertificateBuilder(CA_NAME, subject, key, x509.random_serial_number())
        .not_valid_before(now - timedelta(seconds=5))
        .not_valid_after(now + timedelta(seconds=seconds))
        .add_extension(usage, True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key), False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(ca_key.public_key()), False)
    )


root = (
    certificate_for(CA_NAME, ca_key.public_key(), 86400, True)
    .add_extension(x509.BasicConstraints(True, None), True)
    .sign(ca_key, hashes.SHA256())
)


def issue(request, headers):
    token = headers["Authorization"].removeprefix("Bearer ")
    claims = jwt.decode(token, ISSUER_KEY, ["HS256"], audience="sigstore")
    if "ci_config_ref_uri" in claims:
        source, workflow = f"{claims['iss']}/{claims['project_path']}", f"https://{claims['ci_config_ref_uri']}"
    else:
        source, workflow = f"https://github.com/{claims['repository']}", f"https://github.com/{claims['workflow_ref']}"
    key = x509.load_pem_x509_csr(base64.b64decode(request["certificateSigningRequest"])).public_key()
    seconds = -2 if state["certificates"] < state["expired"] else 600
    builder = (
        certificate_for(x509.Name([]), key, seconds, False)
        .add_extension(x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.CODE_SIGNING]), False)
        .add_extension(x509.SubjectAlternativeName([x509.UniformResourceIdentifier(workflow)]), True)
    )
    for number, value in {8: claims["iss"], 12: source, 13: claims["sha"], 14: claims["ref"], 18: workflow}.items():
        oid = x509.ObjectIdentifier(f"1.3.6.1.4.1.57264.1.{number}")
        builder = builder.add_extension(x509.UnrecognizedExtension(oid, asn1.encode_der(value)), False)

    # The timestamp of RFC 6962 signs the certificate as it is without it.
    at = struct.pack("!Q", int(time.time()) * 1000)
    body = builder.sign(ca_key, hashes.SHA256()).tbs_certificate_bytes
    signed = b"\0\0" + at + b"\0\1" + key_id(ca_key) + sized(body, 3) + b"\0\0"
    stamp = b"\0" + key_id(ct_key) + at + b"\0\0\4\3" + sized(ct_key.sign(signed, ECDSA))
    oid = x509.ExtensionOID.PRECERT_SIGNED_CERTIFICATE_TIMESTAMPS
    builder = builder.add_extension(x509.UnrecognizedExtension(oid, asn1.encode_der(sized(sized(stamp)))), False)
    chain = [one.public_bytes(Encoding.PEM).decode() for one in (builder.sign(ca_key, hashes.SHA256()), root)]
    state["certificates"] += 1
    return {"signedCertificateEmbeddedSct": {"chain": {"certificates": chain}}}


def tree(nodes):
    """The root of a Merkle tree, and the path that proves its last leaf."""
    if len(nodes) == 1:
        return nodes[0], []
    split = 1 << (len(nodes) - 1).bit_length() - 1
    (left, _), (right, proof) = tree(nodes[:split]), tree(nodes[split:])
    return sha256(b"\1" + left + right), [*proof, left]


def record(request, _):
    proposed = request["spec"]["proposedContent"]
    envelope = json.loads(proposed["envelope"])
    spec = {
        "envelopeHash": {"algorithm": "sha256", "value": sha256(proposed["envelope"].encode()).hex()},
        "payloadHash": {"algorithm": "sha256", "value": sha256(base64.b64decode(envelope["payload"])).hex()},
        "signatures": [{"signature": envelope["signatures"][0]["sig"], "verifier": proposed["verifiers"][0]}],
    }
    body = rfc8785.dumps({"apiVersion": "0.0.1", "kind": "dsse", "spec": spec})
    leaves.append(sha256(b"\0" + body))
    top, proof = tree(leaves)
    note = f"stand-in\n{len(leaves)}\n{b64(top)}\n"
    index = len(leaves) - 1
    entry = {"body": b64(body), "integratedTime": int(time.time()), "logID": key_id(log_key).hex(), "logIndex": index}
    verification = {
        "signedEntryTimestamp": b64(log_key.sign(rfc8785.dumps(entry), ECDSA)),
        "inclusionProof": {
            "logIndex": index,
            "treeSize": len(leaves),
            "rootHash": top.hex(),
            "hashes": [node.hex() for node in proof],
            "checkpoint": f"{note}\n\u2014 stand-in {b64(key_id(log_key)[:4] + log_key.sign(note.encode(), ECDSA))}\n",
        },
    }
    state["entries"] += 1
    return {leaves[-1].hex(): {**entry, "verification": verification}}


def verify(request, _):
    publisher = TypeAdapter(Publisher).validate_python(request["publisher"])
    (attestation,) = TypeAdapter(list[Attestation]).validate_json(request["attestations"])
    kind, _ = attestation.verify(publisher, Distribution(name=request["name"], digest=request["digest"]))
    return {"kind": kind}


def control(request, _):
    state.update(request)
    return state


ROUTES = {"/api/v2/signingCert": issue, "/api/v1/log/entries": record, "/verify": verify, "/control": control}


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        route = self.path.rstrip("/")
        try:
            if state["faults"].get(route):
                status, answer = state["faults"][route].pop(0), {"message": "out of order"}
            else:
                status, answer = 200, ROUTES[route](request, self.headers)
        except Exception as error:
            status, answer = 400, {"message": str(error)}
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps({"code": status, **answer} if status >= 400 else answer).encode())

    def log_message(self, *_):
        pass


def trust_config(url):
    valid = {"validFor": {"start": "2020-01-01T00:00:00Z"}}
    service = [{"url": url, "majorApiVersion": 1, "operator": "stand-in", **valid}]

    def log(key):
        public = {"rawBytes": b64(public_bytes(key)), "keyDetails": "PKIX_ECDSA_P256_SHA_256", **valid}
        return {"baseUrl": url, "hashAlgorithm": "SHA2_256", "publicKey": public, "logId": {"keyId": b64(key_id(key))}}

    chain = {"certificates": [{"rawBytes": b64(root.public_bytes(Encoding.DER))}]}
    subject = {"organization": "stand-in", "commonName": "stand-in"}
    return {
        "mediaType": "application/vnd.dev.sigstore.clienttrustconfig.v0.1+json",
        "trustedRoot": {
            "mediaType": "application/vnd.dev.sigstore.trustedroot+json;version=0.1",
            "tlogs": [log(log_key)],
            "ctlogs": [log(ct_key)],
            "certificateAuthorities": [{"subject": subject, "uri": url, "certChain": chain, **valid}],
            "timestampAuthorities": [],
        },
        "signingConfig": {
            "mediaType": "application/vnd.dev.sigstore.signingconfig.v0.2+json",
            "caUrls": service,
            "rekorTlogUrls": service,
            "rekorTlogConfig": {"selector": "ANY"},
            "tsaConfig": {"selector": "ANY"},
        },
    }


server = HTTPServer(("127.0.0.1", 0), Handler)
address = f"http://127.0.0.1:{server.server_port}"
config = json.dumps(trust_config(address))
Path(sys.argv[1]).write_text(config)
# Attestation.verify takes no trust root, and would fetch the public one.
Verifier.production = lambda offline: Verifier(trusted_root=ClientTrustConfig.from_json(config).trusted_root)
print(address, flush=True)
server.serve_forever()
