// The house style. It draws the JSON of a `Document`; the colours are those of theme.css.
#let doc = json(bytes(sys.inputs.document))

#let navy = rgb("#12395b")
#let ink = rgb("#1f2933")
#let muted = rgb("#52606d")
#let rule = rgb("#dde3ea")
#let paper = rgb("#f4f6f9")
#let tones = (
  info: (ink: navy, wash: rgb("#e8f0f8")),
  warning: (ink: rgb("#734a08"), wash: rgb("#fdf2dc")),
)
#let serif = text.with(font: ("Libertinus Serif", "DejaVu Serif"), fill: navy)
#let small = text.with(size: 7pt, fill: muted, weight: "regular")

#let shortened(words, most) = {
  let letters = words.replace("\n", " ").clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { letters.join() }
}

#let page-header = {
  set text(size: 7.5pt, fill: muted)
  grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    align: bottom,
    text(fill: navy, weight: "bold", shortened(doc.header, 90)), shortened(doc.reference, 50),
  )
  v(-3pt)
  line(length: 100%, stroke: 1.2pt + navy)
}

#let page-footer = context {
  set text(size: 7pt, fill: muted)
  line(length: 100%, stroke: 0.5pt + rule)
  v(-3pt)
  grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    shortened(doc.footer, 200),
    [#doc.page_word #counter(page).display() #doc.of_word #counter(page).final().first()],
  )
}

// A band along the top edge, so that it hides no figure.
#let page-marks = if doc.marks.len() > 0 {
  let words = text(size: 8pt, weight: "bold", fill: tones.warning.ink, upper(doc.marks.join(" · ")))
  place(top + center, dy: 8mm, block(width: 100% - 40mm, fill: tones.warning.wash, inset: 5pt, radius: 2pt, words))
}

#set document(title: doc.title + " " + doc.reference, author: doc.header, date: if doc.created != none { auto })
#set page(
  paper: "us-letter",
  flipped: doc.landscape,
  margin: (x: 20mm, top: 31mm, bottom: 22mm),
  header: page-header,
  header-ascent: 6mm,
  footer: page-footer,
  background: page-marks,
)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink, lang: doc.language, hyphenate: false, ligatures: false)
#set par(leading: 0.6em, spacing: 1.1em)
#show heading: set block(above: 18pt, below: 8pt)
#show heading.where(level: 1): it => serif(size: 13pt, weight: "semibold", it)
#show heading.where(level: 2): set text(size: 9pt, fill: navy)
#show figure.caption: small

// A long name with no spaces may break anywhere, rather than run over its neighbour.
#let long-word = regex("[^\s]{24,}")
#let breakable(words) = if not words.contains(long-word) { words } else {
  show long-word: it => it.text.clusters().map(box).join()
  words
}

#let cell(value) = if type(value) == str { breakable(value) } else {
  breakable(value.text)
  if value.note != "" { h(6pt) + " " + box(small(breakable(value.note))) }
}

#let paragraph(it) = {
  let words = par(if it.quiet { small(breakable(it.text)) } else { breakable(it.text) })
  if it.leads { block(sticky: true, words) } else { words }
}

#let notice(it) = {
  let tone = tones.at(it.tone)
  let words = text(fill: tone.ink, breakable(it.text))
  block(width: 100%, fill: tone.wash, stroke: (left: 2.5pt + tone.ink), inset: (x: 10pt, y: 8pt), words)
}

#let fact(it) = (
  text(fill: muted, it.label),
  if it.code { text(font: "DejaVu Sans Mono", size: 7.5pt, it.value) } else { breakable(it.value) },
)

#let facts(it) = {
  set text(size: 8pt)
  let content = grid(columns: (auto, 1fr), column-gutter: 16pt, row-gutter: 6.5pt, ..it.facts.map(fact).flatten())
  layout(room => block(breakable: measure(content, width: room.width).height > room.height / 3, content))
}

#let card(it) = grid.cell(fill: if it.headline { navy } else { paper }, {
  let (strong, soft) = if it.headline { (white, rgb("#dbe7f2")) } else { (navy, muted) }
  set par(spacing: 8pt)
  par(small(fill: soft, it.label))
  par(serif(size: if it.headline { 17pt } else { 12pt }, weight: "semibold", fill: strong, breakable(it.value)))
  if it.note != "" { par(small(fill: soft, breakable(it.note))) }
})

#let cards(it) = block(
  above: 14pt,
  below: 12pt,
  grid(columns: (1fr,) * it.cards.len(), column-gutter: 6pt, inset: 10pt, ..it.cards.map(card)),
)

#let grid-row(row, width) = if row.style == "group" {
  let words = text(weight: "bold", fill: navy, cell(row.cells.first()))
  table.header(level: 2, table.cell(colspan: width, fill: paper, align: left, inset: (y: 6pt), words))
} else {
  row.cells.map(value => if row.style == "subtotal" { text(weight: "bold", cell(value)) } else { cell(value) })
}

#let figures(it) = {
  set text(size: 8pt * it.scale)
  let heads = it.columns.map(column => table.cell(
    stroke: (bottom: 0.8pt + navy),
    align: bottom + if column.figures { right } else { left },
    text(size: 7.5pt * it.scale, weight: "bold", fill: navy, breakable(column.heading)),
  ))
  let totals = it.totals.map(value => table.cell(
    stroke: (top: 0.8pt + navy, bottom: none),
    inset: (y: 7pt),
    text(weight: "bold", fill: navy, value),
  ))
  let rows = it.rows.map(row => grid-row(row, it.columns.len()))
  // The totals take the last row with them, so that they are never alone on a page.
  if totals.len() > 0 and rows.len() > 1 and it.rows.slice(-2).all(row => row.style != "group") {
    totals = rows.pop() + totals
  }
  table(
    columns: it.columns.map(column => if column.share > 0 { column.share * 1fr } else { auto }),
    align: it.columns.map(column => if column.figures { right } else { left }),
    stroke: (_, _) => (bottom: 0.5pt + rule),
    inset: (x: 5pt * it.scale, y: 4.5pt),
    table.header(..heads),
    ..rows.flatten(),
    ..if totals.len() > 0 { (table.footer(repeat: false, ..totals),) },
  )
}
#set table.cell(breakable: false)

// As wide as it asks, unless that would make it too tall to share a page with its heading.
#let picture(it) = layout(room => {
  let drawn = image.with(bytes(it.svg), format: "svg", alt: it.caption)
  let (wide, tallest) = (drawn(width: room.width * it.width), room.height * 0.75)
  let fitted = if measure(wide).height > tallest { drawn(height: tallest) } else { wide }
  block(width: 100%, figure(fitted, caption: it.caption, numbering: none))
})

#let draw = (
  Heading: it => heading(level: it.level, breakable(it.text)),
  Paragraph: paragraph,
  Notice: notice,
  Facts: facts,
  Cards: cards,
  Grid: it => if it.unbroken or it.width < 1 {
    block(width: it.width * 100%, breakable: not it.unbroken, figures(it))
  } else { figures(it) },
  Figure: picture,
  Contents: it => outline(title: it.title, depth: 1) + pagebreak(),
)

#block(below: 9pt, serif(size: 22pt, weight: "semibold", breakable(doc.title)))
#if doc.subtitle != "" { par(text(size: 9.5pt, fill: muted, breakable(doc.subtitle))) }
#for it in doc.blocks { draw.at(it.kind)(it) }
