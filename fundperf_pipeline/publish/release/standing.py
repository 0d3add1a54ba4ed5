"""Whether a month's latest release still says all that a new one would."""

import datetime
from importlib.metadata import version
from pathlib import Path

from fundperf_pipeline.calculation.compute import quietly
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.publish.content import Branding, Manifest, ReleaseContent
from fundperf_pipeline.publish.gate.rules import lapsed
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.publish.release.gathering import gather
from fundperf_pipeline.settings.publishing import Publishing
from fundperf_pipeline.warehouse.workspace import Workspace


def standing_release(workspace: Workspace, content: ReleaseContent) -> Path | None:
    """Return the latest release, if nothing has changed since. Neither time nor an upgrade alone makes a new one."""
    if content.corrects_its_month or not (releases := archive.releases_of(workspace, content.as_of)):
        return None
    if releases[-1].name != f"r{archive.last_number(workspace, content.as_of)}":
        return None
    manifest = archive.read_manifest(releases[-1])
    as_of, then = content.as_of, datetime.date.fromisoformat(manifest["published_on"])
    with open_warehouse(workspace) as warehouse:
        if any(
            lapsed(each, as_of, content.on) and not lapsed(each, as_of, then) for each in content.standards.values()
        ):
            content = gather(warehouse, as_of, then, quietly)
        fingerprint = manifest["fingerprint"]
        # Each version takes the fingerprint in its own way, so we take that of the release's revision anew.
        is_by_another = manifest["version"] != version("fundperf")
        if (
            is_by_another
            and archive.is_on_record(warehouse, releases[-1], manifest)
            and _is_set_up_alike(content, manifest)
        ):
            with warehouse.known_at(manifest["revision"]):
                fingerprint = gather(warehouse, as_of, then, quietly).fingerprint
    return releases[-1] if fingerprint == content.fingerprint else None


def _is_set_up_alike(content: ReleaseContent, manifest: Manifest) -> bool:
    """Compare what no revision of the warehouse turns back: the verdict, the settings and the publisher's files."""
    stored = manifest["settings"]["publish"] | {"four_eyes": content.settings.four_eyes}
    # Before the default depended on the class, it was stored as false.
    if content.settings.hide_young_performance is None and "show_holdings" not in stored:
        stored["hide_young_performance"] = stored.get("hide_young_performance") or None
    settings = Publishing.model_validate(stored, extra="ignore")
    return (
        settings == content.settings
        and {profile["share_class"]: profile["standards"] for profile in content.profiles} == manifest["released"]
        and all(_is_among(branding, set(manifest["files"].values())) for branding in content.brandings.values())
    )


def _is_among(branding: Branding, hashes: set[str]) -> bool:
    """A release holds its logos, but not the templates that it was made with."""
    has_template = branding.html_template or branding.pdf_template
    return not has_template and (not branding.logo or sha256(branding.logo.content) in hashes)
