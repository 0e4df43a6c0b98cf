"""The tools of the report: claims and their checks, each chapter's apparatus, and the build."""
