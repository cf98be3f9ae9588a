// Every PDF. All text arrives as JSON data and is shown as strings, so none of it is ever read as markup.
#let doc = json(bytes(sys.inputs.doc))
#let accent = rgb("#0b5394")
#let faint = rgb("#555555")
#let tones = (good: rgb("#1b6e33"), bad: rgb("#b2182b"), doubt: rgb("#8a5300"), plain: black)
#let severities = (note: faint, warning: tones.doubt, error: tones.bad)
#let severity-names = (note: "Note", warning: "Warning", error: "Problem")

#set document(title: doc.title)
#set text(font: doc.fonts, size: 8.2pt, hyphenate: false)
#set par(leading: 0.5em, spacing: 0.7em)
#set page(
  paper: doc.paper,
  flipped: doc.landscape,
  margin: (x: 15mm, top: 13mm, bottom: 19mm),
  header: context if not doc.one_page and counter(page).get().first() > 1 {
    set text(size: 7pt, fill: faint)
    grid(columns: (1fr, auto), gutter: 8pt, block(height: 1.15em, clip: true, inset: (top: 0.15em), doc.running), doc.title)
  },
  footer: context {
    set text(size: 6.3pt, fill: faint)
    line(length: 100%, stroke: 0.4pt + faint)
    grid(columns: (1fr, auto), gutter: 8pt, doc.footer, [Page #counter(page).display("1 of 1", both: true)])
  },
)

// A long unbroken name may break anywhere rather than run off the page.
#let wrapped(words) = {
  if words.len() < 24 { return words }
  show regex("\S{24,}"): run => run.text.clusters().map(box).join()
  words
}
#let toned(words) = {
  let tone = ("✓": "good", "✗": "bad", "?": "doubt").at(words.clusters().at(0, default: ""), default: none)
  if tone == none { wrapped(words) } else { text(fill: tones.at(tone), weight: "bold", wrapped(words)) }
}

#let facts(rows) = grid(
  columns: (if rows.any(row => row.at(0).len() > 44) { 35% } else { auto }, 1fr),
  column-gutter: 9pt,
  row-gutter: 0.62em,
  ..rows.map(row => (text(fill: faint, toned(row.at(0))), wrapped(row.at(1)))).flatten(),
)

#let data-table(item) = {
  set text(size: 0.93em)
  let longest = range(item.headers.len()).map(i => calc.max(..item.rows.map(row => calc.max(..row.at(i).split("\n").map(part => part.clusters().len()))), ..item.headers.at(i).split("\n").map(part => part.clusters().len() - 1)))
  table(
    columns: longest.map(size => 1fr * calc.clamp(size + 4, 10, 30)),
    align: (x, y) => (if item.align.at(x) == "r" { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x, y) => (left: if x > 0 and item.align.slice(x - 1, x + 1) == "rl" { 12pt } else { 4pt }, right: 4pt, y: 2.9pt),
    stroke: (x, y) => (bottom: if y == 0 { 0.6pt } else { 0.3pt + luma(205) }),
    fill: (x, y) => if y == 0 { rgb("#e8eef5") },
    table.header(..item.headers.map(header => header.split("\n").enumerate().map(((i, part)) => if i == 0 { strong(part) } else { part }).join(linebreak()))),
    ..item.rows.flatten().map(toned),
  )
}

#let show-block(item) = {
  if item.kind == "Heading" {
    block(sticky: true, above: 1.3em, below: 0.7em, text(fill: accent, weight: "bold", size: 1.12em, wrapped(item.text)))
  } else if item.kind == "Banner" {
    let colour = tones.at(item.tone)
    block(width: 100%, inset: 7pt, above: 1em, stroke: (left: 2.5pt + colour), fill: colour.lighten(92%), text(size: 1.3em, weight: "bold", fill: colour, item.text))
  } else if item.kind == "Paragraph" {
    block(above: 1em, wrapped(item.text))
  } else if item.kind == "Facts" {
    facts(item.rows)
  } else if item.kind == "Table" {
    data-table(item)
  } else if item.kind == "Findings" {
    block(above: 0.9em, grid(
      columns: (auto, 1fr), column-gutter: 8pt, row-gutter: 0.62em,
      ..item.items.map(it => (text(fill: severities.at(it.severity), weight: "bold", severity-names.at(it.severity)), wrapped(it.text))).flatten(),
    ))
  } else if item.kind == "Steps" {
    let is-wordy = item.items.any(step => step.result.len() > 28)
    table(
      columns: if is-wordy { (1.2fr, 1.9fr, 1.7fr) } else { (1.4fr, 2.5fr, 0.9fr) }, inset: (x: 4pt, y: 3.5pt), align: (left, left, right),
      stroke: (x, y) => (bottom: 0.3pt + luma(205)),
      ..item.items.map(step => (
        table.cell(breakable: false, wrapped(step.title)),
        [#step.formula #if step.numbers != "" [\ #text(fill: faint, "= " + step.numbers)]],
        strong(step.result),
      )).flatten(),
    )
  } else if item.kind == "Chart" {
    align(center, image(bytes(item.svg), format: "svg", alt: item.description, width: item.width * 1in))
  } else if item.kind == "Columns" {
    block(above: 1em, grid(columns: item.sides.map(_ => 1fr), column-gutter: 14pt, ..item.sides.map(side => side.map(show-block).join())))
  }
}

#let letterhead(title) = {
  grid(
    columns: (auto, 1fr, auto), column-gutter: if doc.logo == none { (0pt, 10pt) } else { 10pt }, align: horizon,
    if doc.logo != none { box(image(bytes(doc.logo), height: 14mm, fit: "contain", width: 28mm)) },
    [#text(size: 12pt, weight: "bold", wrapped(title.laboratory)) #if title.address != "" [\ #text(fill: faint, wrapped(title.address))]],
    align(right, text(size: 12pt, weight: "bold", fill: accent, doc.title)),
  )
  line(length: 100%, stroke: 1pt + accent)
}

#let signatures(people) = block(breakable: false, above: 1.6em, grid(
  columns: people.map(_ => 1fr), column-gutter: 16pt, align: top,
  ..people.map(((role, name)) => [
    #v(20pt)
    #line(length: 100%, stroke: 0.5pt)
    #grid(columns: (1fr, 58pt), gutter: 4pt, [#text(fill: faint, role) #wrapped(name)], text(fill: faint)[Date])
  ]),
))

#for (number, part) in doc.parts.enumerate() {
  if number > 0 { pagebreak() }
  let body = { letterhead(part); part.blocks.map(show-block).join() }
  if doc.one_page {
    // A certificate that would run over is set wider and shrunk, so that it stays one page.
    layout(space => {
      let room = space.height - measure(block(width: space.width, signatures(part.people))).height - 8pt
      let height(factor) = measure(block(width: space.width / factor, body)).height * factor
      // Text set wider is no taller, so the first guess fits; halving then finds a larger one that does.
      let (factor, too-large) = (calc.min(room / height(1.0), 1.0), 1.0)
      while too-large - factor > 0.03 {
        let middle = (factor + too-large) / 2
        if height(middle) <= room { factor = middle } else { too-large = middle }
      }
      scale(factor * 100%, reflow: true, origin: top + left, block(width: space.width / factor, breakable: false, body))
    })
    place(bottom, signatures(part.people))
  } else {
    body
    signatures(part.people)
  }
}
