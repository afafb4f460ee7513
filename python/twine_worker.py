"""Checks and uploads through twine, one request for each line of JSON, and says how the index answered."""

from __future__ import annotations

import argparse
import contextlib
import io
import json
import os
import re
import sys
import tempfile
from functools import partialmethod
from pathlib import Path
from typing import Any

import requests
from twine import auth, cli, exceptions, utils
from twine.commands.check import check
from twine.commands.upload import upload
from twine.settings import Settings

Answer = dict[str, object]
SILENCE_SECONDS = 120
PLAIN_REQUEST = requests.Session.request


class Uploader:
    settings: Settings

    def connect(self, url: str | None, repository: str | None, password: str | None, has_identity: bool) -> Answer:
        """Reads the user's settings as `twine upload` does, but only the config may say where files go."""
        if has_identity:
            # twine would spend the job's token at once, even in a dry run, and never renew what it got.
            setattr(auth.Resolver, "make_trusted_publishing_token", lambda _: None)  # noqa: B010
        parser = argparse.ArgumentParser()
        Settings.register_argparse_arguments(parser)
        options = parser.parse_args(["--non-interactive", "--disable-progress-bar"])
        from_environment = options.repository_url
        if url:
            # With an address, twine would not look into .pypirc for the password.
            repository = section_with_address(options.config_file, url)
        options.repository, options.repository_url = repository, None if repository else url
        options.password = password or options.password
        options.client_cert = os.environ.get("TWINE_CLIENT_CERT") or None
        self.settings = Settings.from_argparse(options)

        address = self.settings.repository_config["repository"] or ""
        if not url and from_environment and not is_same_address(from_environment, address):
            raise exceptions.InvalidConfiguration(f"TWINE_REPOSITORY_URL differs from {address}; unset it")
        answer: Answer = {"url": address, "isPublic": is_same_address(address, utils.DEFAULT_REPOSITORY)}
        answer["isPypi"] = answer["isPublic"] or is_same_address(address, utils.TEST_REPOSITORY)
        with contextlib.suppress(exceptions.NonInteractive):
            answer["username"] = self.settings.username
            # An unset secret of a CI job arrives as an empty password.
            if self.settings.password or self.settings.client_cert:
                answer["password"] = self.settings.password or ""
        return answer

    def upload(
        self,
        file: str,
        silence: int,
        authorities: str | None = None,
        client_certificate: str | None = None,
        token: str | None = None,
        attestation: str | None = None,
    ) -> Answer:
        limit_silence(silence)
        if authorities:
            # requests lets this variable outrank twine's own setting.
            self.settings.cacert = os.environ["REQUESTS_CA_BUNDLE"] = authorities
            self.settings.client_cert = client_certificate
        if token:
            login = auth.CredentialInput(auth.TOKEN_USERNAME, token)
            self.settings.auth = auth.Private(self.settings.repository_config, login)
        try:
            self.send(file, attestation)
        except requests.HTTPError as error:
            response = error.response
            assert response is not None
            retry_after = response.headers.get("Retry-After")
            # A token that is cut in two could not be masked later.
            text = response.text.replace(token, "***") if token else response.text
            detail = " ".join(re.sub(r"(?is)<(style|script)\b.*?</\1>|<[^>]*>", " ", text).split())[:400]
            reason = response.reason if detail in response.reason else f"{response.reason}: {detail}"
            return {"error": reason, "status": response.status_code, "retryAfter": retry_after}
        except requests.RequestException as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                fix = "if you trust it, name its authority's PEM file in SSL_CERT_FILE or TWINE_CERT"
                return {"error": f"its certificate is not valid, or from no known authority; {fix}"}
            return {"error": str(error), "status": 0}
        return {}

    def send(self, file: str, attestation: str | None) -> None:
        self.settings.attestations = attestation is not None
        if attestation is None:
            upload(self.settings, [file])
            return
        with tempfile.TemporaryDirectory(prefix=".wavecut-") as folder:
            saved = Path(folder, f"{Path(file).name}.publish.attestation")
            saved.write_text(attestation)
            upload(self.settings, [file, str(saved)])

    def check(self, file: str, is_for_pypi: bool) -> Answer:
        with contextlib.redirect_stdout(io.StringIO()) as output:
            has_failed = check([file])
        answer: Answer = {"error": output.getvalue().partition("FAILED")[2].strip()} if has_failed else {}
        if is_for_pypi:
            # Its libraries take long to load.
            import pypi_rules

            answer.update(pypi_rules.judge(file))
        return answer


def limit_silence(seconds: int) -> None:
    """twine would wait for ever on an index that never answers."""
    setattr(requests.Session, "request", partialmethod(PLAIN_REQUEST, timeout=seconds))  # noqa: B010


def is_same_address(first: str, second: str) -> bool:
    return first.rstrip("/") == second.rstrip("/")


def section_with_address(config_file: str, url: str) -> str | None:
    sections = utils.get_config(config_file).items()
    return next((name for name, section in sections if is_same_address(section.get("repository") or "", url)), None)


def main() -> None:
    answers, sys.stdout = sys.stdout, io.StringIO()
    cli.args.no_color = True
    cli.configure_output()
    limit_silence(SILENCE_SECONDS)
    uploader = Uploader()
    for line in sys.stdin:
        request: dict[str, Any] = json.loads(line)
        try:
            answer = getattr(uploader, request.pop("action"))(**request)
        except Exception as error:
            # A parser's message may quote a line of .pypirc, and so a password.
            is_safe = not type(error).__module__.startswith("configparser")
            answer = {"error": str(error) if is_safe else ".pypirc cannot be parsed; correct it"}
        print(json.dumps(answer), file=answers, flush=True)


if __name__ == "__main__":
    main()
