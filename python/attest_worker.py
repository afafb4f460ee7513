"""Signs PEP 740 attestations, one file for each line of JSON. Its argument is a trust config, or --public."""

from __future__ import annotations

import json
import sys
from functools import cached_property
from pathlib import Path

from pypi_attestations import Attestation, AttestationError, Distribution
from sigstore.errors import VerificationError
from sigstore.models import ClientTrustConfig
from sigstore.oidc import IdentityError, IdentityToken
from sigstore.sign import Signer, SigningContext


class UnusableConfig(Exception):
    pass


class Attester:
    def __init__(self, source: str) -> None:
        self.source = source
        self.signer: Signer | None = None

    @cached_property
    def context(self) -> SigningContext:
        if self.source == "--public":
            return context_of(ClientTrustConfig.production())
        try:
            return context_of(ClientTrustConfig.from_json(Path(self.source).read_text()))
        except Exception as error:
            raise UnusableConfig(f"{self.source} is no usable trust config ({error})") from None

    def sign(self, file: str, identity: str | None = None) -> dict[str, object]:
        if identity is not None:
            self.signer = Signer(IdentityToken(identity), self.context)
        if self.signer is None:
            return {"needsIdentity": True}
        try:
            attestation = Attestation.sign(self.signer, Distribution.from_file(Path(file)))
        except AttestationError:
            # A certificate lasts ten minutes.
            if identity is None:
                return {"needsIdentity": True}
            raise
        return {"attestation": attestation.model_dump_json()}


def context_of(config: ClientTrustConfig) -> SigningContext:
    # PEP 740 has no place for the timestamps that the second version of the log needs.
    config.force_tlog_version = 1
    return SigningContext.from_trust_config(config)


def main() -> None:
    attester = Attester(sys.argv[1])
    for line in sys.stdin:
        try:
            answer = attester.sign(**json.loads(line))
        except Exception as error:
            said = f"{type(error).__name__}: {str(error) or error.__cause__ or 'no reason given'}"
            is_lasting = isinstance(error, UnusableConfig | IdentityError | VerificationError)
            answer = {"error": said, "mayPass": not is_lasting}
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
