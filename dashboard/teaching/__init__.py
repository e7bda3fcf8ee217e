"""The lessons page: reading a lesson's Markdown, and showing it to a student."""
