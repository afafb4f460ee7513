"""Finds what PyPI would refuse in an sdist or a wheel that `twine check` passes."""

from __future__ import annotations

import configparser
import email.utils
import importlib.metadata
import os
import re
import tarfile
import zipfile
from collections.abc import Iterator

import email_validator
import rfc3986  # type: ignore[import-untyped]
import trove_classifiers
from packaging.metadata import RawMetadata
from packaging.requirements import InvalidRequirement, Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version
from twine.package import PackageFile

NEWEST_METADATA = Version("2.5")
LONGEST_SUMMARY = 512
LONGEST_LABEL = 32
# An archive that unpacks to more than this must not be packed tighter than the ratio.
LARGE_BYTES = 64 * 2**20
TIGHTEST_RATIO = 50
# Since macOS 11, a platform names only the major version.
MACOS_MINOR = re.compile(r"macosx_(?!10_)(\d+)_(?!0_)\d+_(\w+)")
KNOWN_PLATFORM = re.compile(
    r"any|win(32|_amd64|_arm64|_ia64)|linux_\w+|pyemscripten_\d+_\d+_wasm32"
    r"|manylinux(1|2010)_(x86_64|i686)|manylinux(2014|_\d+_\d+)_ppc64|(many|musl)linux_\d+_\d+_riscv64"
    r"|(manylinux2014|(many|musl)linux_\d+_\d+)_(x86_64|i686|aarch64|armv7l|ppc64le|s390x)"
    r"|macosx_(1[0-5]|26)_\d+_(ppc|ppc64|i386|x86_64|arm64|intel|fat|fat3|fat64|universal|universal2)"
    r"|ios_\d+_\d+_(arm64|x86_64)_iphone(os|simulator)|android_\d+_(armeabi_v7a|arm64_v8a|x86|x86_64)"
)


def judge(file: str) -> dict[str, object]:
    metadata = PackageFile.from_filename(file, None).metadata
    refusals = [
        *version_refusals(metadata),
        *text_refusals(metadata),
        *classifier_refusals(metadata),
        *url_refusals(metadata),
        *address_refusals(metadata),
        *requirement_refusals(metadata),
        *name_refusals(os.path.basename(file), metadata),
        *(wheel_refusals if file.endswith(".whl") else sdist_refusals)(file, metadata),
    ]
    doubts = []
    for platform in file.removesuffix(".whl").rpartition("-")[2].split(".") if file.endswith(".whl") else []:
        if macos := MACOS_MINOR.fullmatch(platform):
            refusals.append(f"is for {platform}, which PyPI refuses; tag it as macosx_{macos[1]}_0_{macos[2]}")
        elif not KNOWN_PLATFORM.fullmatch(platform):
            doubts.append(f"is for {platform}, which PyPI is not known to take; make sure that it does now")
    if Version(metadata["metadata_version"]) > NEWEST_METADATA:
        doubts.append(
            f"has metadata version {metadata['metadata_version']}, and PyPI is known to take only up to "
            f"{NEWEST_METADATA}; make sure that it does now, or pin an older build backend"
        )
    return {"refusals": refusals, "doubts": doubts}


def version_refusals(metadata: RawMetadata) -> Iterator[str]:
    if Version(metadata["version"]).local:
        yield "has a local version, which PyPI refuses; build it without the +"


def text_refusals(metadata: RawMetadata) -> Iterator[str]:
    length = len(metadata.get("summary", ""))
    if length > LONGEST_SUMMARY:
        yield f"has a summary of {length} characters, and PyPI takes {LONGEST_SUMMARY}; shorten project.description"
    # twine renders no Markdown, and PyPI takes an empty result for a failure.
    is_markdown = metadata.get("description_content_type", "").lower().startswith("text/markdown")
    if is_markdown and metadata.get("description", "").isspace():
        yield "has a blank description, which PyPI refuses; write something in the README, or remove project.readme"
    if metadata.get("license") and metadata.get("license_expression"):
        yield "has both License and License-Expression, which PyPI refuses; keep only the expression"


def classifier_refusals(metadata: RawMetadata) -> Iterator[str]:
    vouched = {name.strip() for name in os.environ.get("WAVECUT_NEW_CLASSIFIERS", "").split(";")}
    for classifier in metadata.get("classifiers", []):
        has = f'has the classifier "{classifier}"'
        if classifier.lower().startswith("private ::"):
            yield f"{has}, which is there to keep it off PyPI; leave the package out, or remove the classifier"
        elif classifier in trove_classifiers.deprecated_classifiers:
            heirs = " or ".join(f'"{heir}"' for heir in trove_classifiers.deprecated_classifiers[classifier])
            yield f"{has}, which PyPI has retired; {f'use {heirs}' if heirs else 'remove it'}"
        elif classifier not in trove_classifiers.classifiers and classifier not in vouched:
            edition = importlib.metadata.version("trove-classifiers")
            yield (
                f"{has}, which PyPI does not know; correct project.classifiers, "
                f"or if it is newer than trove-classifiers {edition}, name it in WAVECUT_NEW_CLASSIFIERS"
            )


def url_refusals(metadata: RawMetadata) -> Iterator[str]:
    labelled = metadata.get("project_urls", {})
    for label in labelled:
        if not 0 < len(label) <= LONGEST_LABEL:
            yield (
                f'has the URL label "{label}" of {len(label)} characters, and PyPI takes 1 to {LONGEST_LABEL}; '
                "rename it in project.urls"
            )
    unlabelled = [url for url in (metadata.get("home_page"), metadata.get("download_url")) if url]
    for url in [*labelled.values(), *unlabelled]:
        if not is_web_address(url):
            yield f'has the URL "{url}", and PyPI takes only valid http:// and https:// ones; correct project.urls'


def is_web_address(url: str) -> bool:
    validator = rfc3986.validators.Validator().allow_schemes("http", "https").require_presence_of("scheme")
    try:
        validator.check_validity_of("host", "port", "path", "query").validate(rfc3986.uri_reference(url).normalize())
    except rfc3986.exceptions.ValidationError:
        return False
    return True


def address_refusals(metadata: RawMetadata) -> Iterator[str]:
    for role, field in (("author", metadata.get("author_email")), ("maintainer", metadata.get("maintainer_email"))):
        addresses = [address for _, address in email.utils.getaddresses([field or ""])]
        # PyPI looks only at a field with a single address.
        if len(addresses) != 1 or not addresses[0]:
            continue
        try:
            email_validator.validate_email(addresses[0], check_deliverability=False)
        except email_validator.EmailNotValidError as error:
            cause = str(error).rstrip(".")
            yield f'has the {role} address "{addresses[0]}", which PyPI refuses ({cause}); correct project.{role}s'


def requirement_refusals(metadata: RawMetadata) -> Iterator[str]:
    for verb, texts in (
        ("requires", metadata.get("requires_dist", [])),
        ("provides", metadata.get("provides_dist", [])),
        ("obsoletes", metadata.get("obsoletes_dist", [])),
    ):
        for text in texts:
            try:
                if Requirement(text).url:
                    yield f'{verb} "{text}", and PyPI refuses URLs; name a version'
            except InvalidRequirement:
                yield f'{verb} "{text}", which PyPI cannot read as a requirement; correct it'


def name_refusals(file_name: str, metadata: RawMetadata) -> Iterator[str]:
    stem = f"{canonicalize_name(metadata['name']).replace('-', '_')}-"
    is_wheel = file_name.endswith(".whl")
    version = Version(metadata["version"])
    if is_wheel:
        is_right = file_name.startswith(stem) and Version(file_name.split("-")[1]) == version
    else:
        is_right = file_name == f"{stem}{version}.tar.gz"
    if not is_right:
        yield f"must be named {stem}{version}{'-…' if is_wheel else '.tar.gz'} for PyPI; use a newer build backend"
    if is_wheel and re.search(r"[-.]linux_(?!armv[67]l)\w+(\.\w+)*\.whl$", file_name):
        yield "is for plain linux, which PyPI refuses; make it a manylinux wheel with auditwheel"


def wheel_refusals(file: str, metadata: RawMetadata) -> Iterator[str]:
    folder = "-".join(os.path.basename(file).split("-")[:2]) + ".dist-info"
    with zipfile.ZipFile(file) as wheel:
        members = wheel.infolist()
        if f"{folder}/entry_points.txt" in wheel.namelist():
            yield from script_refusals(wheel.read(f"{folder}/entry_points.txt"))
    licences = [f"licenses/{licence}" for licence in metadata.get("license_files", [])]
    yield from missing_members({member.filename for member in members}, folder, ["WHEEL", "RECORD", *licences])
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        yield "is compressed in a way that PyPI refuses; pack it with deflate"
    unpacked = sum(member.file_size for member in members)
    if unpacked > max(LARGE_BYTES, TIGHTEST_RATIO * os.path.getsize(file)):
        yield f"unpacks to over {TIGHTEST_RATIO} times its size, which PyPI refuses; leave out its largest files"


def script_refusals(entry_points: bytes) -> Iterator[str]:
    parser = configparser.ConfigParser(delimiters=("=",))
    setattr(parser, "optionxform", str)  # noqa: B010
    try:
        parser.read_string(entry_points.decode())
    except (configparser.Error, UnicodeError) as error:
        yield f"has an entry_points.txt that PyPI cannot read ({error}); correct the entry points"
        return
    for section in filter(parser.has_section, ("console_scripts", "gui_scripts")):
        for name in parser.options(section):
            if not re.fullmatch(r"[\w.-]+", name):
                yield f'has the script "{name}", and PyPI takes only letters, digits and "_.-" there; rename it'


def sdist_refusals(file: str, metadata: RawMetadata) -> Iterator[str]:
    with tarfile.open(file) as sdist:
        names = set(sdist.getnames())
    folder = os.path.commonpath(list(names))
    if not folder:
        yield "has more than one folder at its top, which PyPI refuses; check the build backend's settings"
        return
    yield from missing_members(names, folder, metadata.get("license_files", []))


def missing_members(names: set[str], folder: str, needed: list[str]) -> Iterator[str]:
    for name in needed:
        if f"{folder}/{name}" not in names:
            yield f"lacks {folder}/{name}, which PyPI looks for; check project.license-files and the build backend"
