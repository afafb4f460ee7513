"""Uploads through twine, and says how the index answered."""

from __future__ import annotations

import argparse
import contextlib
import json
import os
import re
import threading
from copy import copy
from functools import partialmethod

import requests
from twine import auth, exceptions, utils
from twine.repository import Repository
from twine.settings import Settings
from twine_check import Answer, configure_output, read_package

SILENCE_SECONDS = 120
PLAIN_REQUEST = requests.Session.request


class Uploader:
    settings: Settings

    def __init__(self) -> None:
        configure_output()
        limit_silence(SILENCE_SECONDS)
        self.settling = threading.Lock()
        self.own = threading.local()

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
        try:
            with self.settling:
                limit_silence(silence)
                repository = self.repository(authorities, client_certificate, token)
            self.send(repository, file, attestation)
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

    def repository(self, authorities: str | None, client_certificate: str | None, token: str | None) -> Repository:
        """Each thread has its own, and so keeps its connection for the next file."""
        if getattr(self.own, "token", "") != token:
            if authorities:
                # requests lets this variable outrank twine's own setting.
                self.settings.cacert = os.environ["REQUESTS_CA_BUNDLE"] = authorities
                self.settings.client_cert = client_certificate
            if token:
                login = auth.CredentialInput(auth.TOKEN_USERNAME, token)
                self.settings.auth = auth.Private(self.settings.repository_config, login)
            self.settings.check_repository_url()
            self.own.repository, self.own.token = self.settings.create_repository(), token
        repository: Repository = self.own.repository
        return repository

    def send(self, repository: Repository, file: str, attestation: str | None) -> None:
        package = copy(read_package(file, None))
        if attestation is not None:
            package.attestations = [json.loads(attestation)]
        response = repository.upload(package)
        if response.is_redirect:
            addresses = map(utils.sanitize_url, (repository.url, response.headers["location"]))
            raise exceptions.RedirectDetected.from_args(*addresses)
        utils.check_status_code(response, verbose=False)


def limit_silence(seconds: int) -> None:
    """twine would wait for ever on an index that never answers."""
    setattr(requests.Session, "request", partialmethod(PLAIN_REQUEST, timeout=seconds))  # noqa: B010


def is_same_address(first: str, second: str) -> bool:
    return first.rstrip("/") == second.rstrip("/")


def section_with_address(config_file: str, url: str) -> str | None:
    sections = utils.get_config(config_file).items()
    return next((name for name, section in sections if is_same_address(section.get("repository") or "", url)), None)
