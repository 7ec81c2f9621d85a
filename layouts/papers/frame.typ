// Sets any paper from the blocks that blocks.py and drawings.py describe. Text arrives as JSON
// strings, which Typst never reads as markup.
#import "drawings.typ": lines, ranges, ink, muted, rule

#let paper = json(bytes(sys.inputs.paper))
#let accent = rgb("#0b5a8a")
#let tint = rgb("#eaf3f9")
#let (sheet-width, sheet-height) = (A4: (210mm, 297mm), Letter: (8.5in, 11in)).at(paper.size)
#let margin = (x: 15mm, top: 26mm, bottom: 17mm)
#let width = sheet-width - 2 * margin.x
#let height = sheet-height - margin.top - margin.bottom

#set document(title: paper.title + ": " + paper.ship, author: paper.company)
#set text(
  font: ("Libertinus Serif", "DejaVu Sans Mono"), size: 10pt, fill: ink, lang: "en",
  number-width: "tabular", ligatures: false,
)
#set par(leading: 0.5em, spacing: 0.9em)
#set block(spacing: 1em)
#set list(spacing: 0.6em)
#set enum(spacing: 0.6em)
#show heading: set text(fill: accent)
#show heading.where(level: 2): set block(above: 1.3em, below: 0.7em)
// A very long word may break anywhere, lest it run over its neighbours.
#show regex("\S{32,}"): word => word.text.clusters().map(box).join()

// Apart from the paper, so that Typst's cache keeps only the bytes, and not a list of numbers.
#let logo-bytes = bytes(json(bytes(sys.inputs.logo)))
#let logo = if logo-bytes.len() > 0 {
  let picture = image.with(logo-bytes, alt: "Logo")
  context if measure(picture(height: 11mm)).width > 50mm { picture(width: 50mm) } else { picture(height: 11mm) }
}

#let letters = paper.ship.clusters()
#let short-name = if letters.len() > 70 { letters.slice(0, 70).join() + "…" } else { paper.ship }

#set page(
  width: sheet-width, height: sheet-height, margin: margin, header-ascent: 4mm,
  header: block(width: 100%, stroke: (bottom: 0.8pt + accent), inset: (bottom: 2mm), grid(
    columns: (auto, 1fr, auto), align: horizon,
    if logo != none { pad(right: 4mm, logo) },
    text(if paper.company.clusters().len() > 50 { 9pt } else { 12pt }, strong(paper.company)),
    pad(left: 4mm, text(fill: muted, paper.date)),
  )),
  footer: text(8pt, fill: muted, grid(
    columns: (1fr, auto), column-gutter: 4mm,
    paper.title + " · " + short-name + " · computed by shipmodel",
    context [Page #counter(page).display() of #counter(page).final().first()],
  )),
)

// Every second part is stressed.
#let stressed(parts) = parts.enumerate().map(((i, part)) => if calc.odd(i) { strong(part) } else { part }).join()

#let data-table(it, width) = context {
  let headings = it.columns.map(column => text(0.9em, {
    strong(column.label)
    linebreak()
    text(fill: muted, if column.unit == "" { sym.space.nobreak } else { column.unit })
  }))
  if it.columns.all(column => column.unit == "") {
    headings = it.columns.map(column => text(0.9em, strong(column.label)))
  }
  let name-place = it.columns.position(column => column.is_text)
  let rows = it.rows.map(row => row.cells.enumerate().map(((place, cell)) => {
    if row.is_marked and place == name-place { strong(cell) } else { cell }
  }))
  let cells = rows.flatten().map(table.cell.with(breakable: false))
  // By column, since Typst would call a function anew for each cell.
  let set-with(padding) = table(
    columns: it.columns.len(),
    align: it.columns.map(column => top + if column.is_text { left } else { right }),
    inset: range(it.columns.len()).map(x => {
      let (before, after) = (x > 0, x < it.columns.len() - 1)
      let gap = padding * it.columns.len() / calc.max(it.columns.len() - 1, 1)
      (left: 0.35em + int(before) * gap, right: 0.35em + int(after) * gap, y: 0.36em)
    }),
    stroke: (x: none, y: 0.4pt + rule),
    table.header(..headings.map(table.cell.with(fill: tint, align: bottom))),
    ..cells,
  )
  if it.is_form {
    table(
      columns: (auto,) + (1fr,) * (it.columns.len() - 1),
      align: (x, y) => (if x == 0 { left } else { center }) + horizon,
      inset: (x: 0.3em, y: 0.62em), stroke: 0.5pt + muted, fill: (x, y) => if y == 0 { tint },
      table.header(..headings), ..cells,
    )
  } else {
    // A column is measured as lines of text, which is far less work than setting the table.
    let unwrapped(place, heading) = (heading, ..rows.map(row => row.at(place)).dedup()).join(linebreak())
    let widths = headings.enumerate().map(each => measure(unwrapped(..each)).width + 0.7 * text.size)
    // A wide table takes somewhat smaller type before its cells wrap.
    let share = (width - 1pt) / widths.sum()
    let size = calc.max(calc.clamp(share, 0.88, 1) * text.size, calc.min(text.size, 8pt))
    text(size, set-with(calc.max(1 - 1 / share, 0) * (width - 1pt) / (2 * it.columns.len())))
  }
}

#let set-block(it, width) = {
  if it.kind == "title" {
    heading(level: 1, text(1.25em, it.text))
    par(text(fill: muted, it.lead))
  } else if it.kind == "answer" {
    block(above: 1.4em, below: 1.3em, text(1.35em, stressed(it.parts)))
  } else if it.kind == "heading" {
    heading(level: 2, it.text)
  } else if it.kind == "paragraph" {
    par(stressed(it.parts))
  } else if it.kind == "small" {
    block(text(0.88em, fill: muted, it.text))
  } else if it.kind == "points" {
    (if it.is_numbered { enum } else { list })(..it.items.map(stressed))
  } else if it.kind == "warning" {
    block(
      width: 100%, inset: 0.6em, fill: rgb("#fdf3d7"), stroke: (left: 3pt + rgb("#b54708")),
      it.sentences.map(sentence => par(strong("Warning. ") + sentence)).join(),
    )
  } else if it.kind == "figures" {
    grid(
      columns: (1fr,) * it.items.len(), column-gutter: 2mm, fill: tint, inset: 0.7em,
      ..it.items.map(item => stack(
        spacing: 0.55em,
        text(0.9em, item.label),
        text(1.55em, strong(item.value)) + " " + text(0.9em, item.unit),
        text(0.9em, fill: muted, item.remark),
      )),
    )
  } else if it.kind == "table" {
    data-table(it, width)
  } else if it.kind == "lines" {
    lines(it, width)
  } else if it.kind == "ranges" {
    ranges(it, width)
  } else if it.kind == "beside" {
    let each = (width - 6mm * (it.columns.len() - 1)) / it.columns.len()
    block(above: 1.5em, breakable: false, grid(
      columns: (each,) * it.columns.len(), column-gutter: 6mm,
      ..it.columns.map(column => column.map(part => set-block(part, each)).join()),
    ))
  } else if it.kind == "together" {
    block(above: 1.6em, width: 100%, breakable: false, it.blocks.map(part => set-block(part, width)).join())
  } else {
    panic("no such block", it.kind)
  }
}

// A sheet takes the largest type that keeps it on one page. If none does, it runs on.
#let sizes = (10.5pt, 10pt, 9.5pt, 9pt, 8.5pt, 8pt, 7.5pt, 7pt)
#for sheet in paper.sheets {
  pagebreak(weak: true)
  let body(size) = text(size, sheet.blocks.map(part => set-block(part, width)).join())
  context {
    let fits(size) = measure(block(width: width, body(size))).height <= height - 1pt
    // Each size that is tried sets the whole sheet, and most sheets fit in the first.
    let size = if sheet.is_one_page and (fits(sizes.first()) or fits(sizes.last())) { sizes.find(fits) }
    body(if size == none { sheet.running_size_pt * 1pt } else { size })
  }
}
