"""Server-rendered pages. A view reads, or calls one named operation, and renders."""
