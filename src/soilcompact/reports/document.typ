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
    let issue = if doc.issue != none { text(weight: "bold", fill: black, doc.issue.name) + linebreak() }
    grid(columns: (1fr, auto), gutter: 8pt, doc.footer, align(right, [#issue;Page #counter(page).display("1 of 1", both: true)]))
  },
)

// A long unbroken name may break anywhere rather than run off the page.
#let wrapped(words, longest: 24) = {
  if words.len() < longest { return words }
  show regex("\S{" + str(longest) + ",}"): run => run.text.clusters().map(box).join()
  words
}
#let marks = (
  "✓ pass": tones.good, "✗ fail": tones.bad, "✗ STILL OPEN": tones.bad,
  "? suspect": tones.doubt, "? incomplete": tones.doubt, "? awaiting": tones.doubt,
)
#let toned(words, longest: 24) = {
  let mark = marks.keys().find(mark => words.starts-with(mark))
  let shown = wrapped(words, longest: longest)
  if mark == none { shown } else { text(fill: marks.at(mark), weight: "bold", shown) }
}

// `whole` has all the rows of a list that is set in two pieces, so that the pieces line up.
#let label-width(rows, whole) = {
  if (rows + whole).any(row => row.at(0).len() > 44) { return 35% }
  if whole == () { auto } else { calc.max(..whole.map(row => measure(toned(row.at(0))).width)) + 0.1pt }
}
#let facts(rows, whole) = context grid(
  columns: (label-width(rows, whole), 1fr),
  column-gutter: 9pt,
  row-gutter: 0.62em,
  ..rows.map(row => (text(fill: faint, toned(row.at(0))), wrapped(row.at(1).replace(" %", "\u{a0}%")))).flatten(),
)

// Widths are counted in letters. A column keeps up to `unbroken` of them on a line, and longer text shares what is left.
#let unbroken = 14
#let data-table(item, share) = {
  let longest-line(cell) = calc.max(..cell.split("\n").map(part => part.clusters().len()))
  let lengths = range(item.headers.len()).map(i => calc.max(longest-line(item.headers.at(i)) + 1, ..item.rows.map(row => longest-line(row.at(i)))))
  // A verdict is bold, and so wider than its letters.
  let needs = lengths.zip(item.headers).map(((length, header)) => calc.min(length, unbroken) + if header == "Verdict" { 5 } else { 3 })
  let wants = lengths.map(length => calc.clamp(length - unbroken, 0, 26))
  let room = share * if doc.landscape { 155 } else { 125 }
  let granted = calc.clamp((room - needs.sum()) / calc.max(wants.sum(), 1), 0, 1)
  set text(size: 0.93em * calc.min(room / needs.sum(), 1))
  table(
    columns: needs.zip(wants).map(((need, want)) => 1fr * (need + want * granted)),
    // Lists, not functions of the cell: those would be called, and remembered, for every cell of a long log.
    align: item.align.clusters().map(side => if side == "r" { right } else { left }),
    inset: range(item.align.len()).map(x => (left: if x > 0 and item.align.slice(x - 1, x + 1) == "rl" { 12pt } else { 4pt }, right: 4pt, y: 2.9pt)),
    stroke: (bottom: 0.3pt + luma(205), rest: none),
    table.header(..item.headers.map(header => table.cell(
      fill: rgb("#e8eef5"), stroke: (bottom: 0.6pt + black),
      align(bottom, header.split("\n").enumerate().map(((i, part)) => if i == 0 { strong(part) } else { part }).join(linebreak())),
    ))),
    ..item.rows.flatten().map(toned.with(longest: unbroken + 2)),
  )
}

#let show-block(item, share: 1) = {
  if item.kind == "Heading" {
    block(sticky: true, above: 1.3em, below: 0.7em, text(fill: accent, weight: "bold", size: 1.12em, wrapped(item.text)))
  } else if item.kind == "Banner" {
    let colour = tones.at(item.tone)
    block(width: 100%, inset: 7pt, above: 1em, stroke: (left: 2.5pt + colour), fill: colour.lighten(92%), text(size: 1.3em, weight: "bold", fill: colour, item.text))
  } else if item.kind == "Paragraph" {
    block(above: 1em, wrapped(item.text))
  } else if item.kind == "Facts" {
    facts(item.rows, item.at("whole", default: ()))
  } else if item.kind == "Table" {
    data-table(item, share)
  } else if item.kind == "Findings" {
    block(above: 0.9em, grid(
      columns: (auto, 1fr), column-gutter: 8pt, row-gutter: 0.62em,
      ..item.items.map(it => (text(fill: severities.at(it.severity), weight: "bold", severity-names.at(it.severity)), wrapped(it.text))).flatten(),
    ))
  } else if item.kind == "Steps" {
    let is-wordy = item.at("whole", default: item.items).any(step => step.result.len() > 28)
    table(
      columns: if is-wordy { (1.2fr, 1.9fr, 1.7fr) } else { (1.4fr, 2.5fr, 0.9fr) }, inset: (x: 4pt, y: 3.5pt), align: (left, left, right),
      stroke: (x, y) => (bottom: 0.3pt + luma(205)),
      ..item.items.map(step => (
        table.cell(breakable: false, wrapped(step.title)),
        [#step.formula #if step.numbers != "" [\ #text(fill: faint, "= " + step.numbers)] #if step.why != none [\ #text(fill: faint, style: "oblique", step.why)]],
        strong(step.result),
      )).flatten(),
    )
  } else if item.kind == "Chart" {
    align(center, image(bytes(item.svg), format: "svg", alt: item.description, width: item.width * 1in))
  } else if item.kind == "Columns" {
    block(above: 1em, grid(columns: item.sides.map(_ => 1fr), column-gutter: 14pt, ..item.sides.map(side => side.map(show-block.with(share: 1 / item.sides.len())).join())))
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
  if doc.issue != none {
    let notes = (doc.issue.issued, doc.issue.supersedes).filter(note => note != "")
    block((strong(wrapped(doc.issue.name)), ..notes.map(wrapped)).join("  ·  "))
  }
}

#let caveat(part) = if part.caveat != "" {
  block(width: 100%, inset: 7pt, stroke: 1.2pt + rgb("#9a5b00"), align(center, text(weight: "bold", fill: rgb("#9a5b00"), part.caveat)))
}

#let signatures(people) = if people.len() > 0 { block(breakable: false, above: 1.6em, grid(
  columns: people.map(_ => 1fr), column-gutter: 16pt, align: top,
  ..people.map(((role, name)) => [
    #v(20pt)
    #line(length: 100%, stroke: 0.5pt)
    #grid(columns: (1fr, 58pt), gutter: 4pt, [#text(fill: faint, role) #wrapped(name)], text(fill: faint)[Date])
  ]),
)) }

#for (number, part) in doc.parts.enumerate() {
  if number > 0 { pagebreak() }
  if doc.one_page {
    let body = { letterhead(part); caveat(part); part.blocks.map(show-block).join() }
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
    // Signatures alone on a page would sign nothing, so the last block, or its last rows, go with them.
    let (..before, last) = part.blocks
    // A table is not cut in two, since its header would come twice. The verdict then stands over the signatures.
    if last.kind == "Table" and last.rows.len() > 4 and part.verdict != "" {
      before.push(last)
      last = (kind: "Nothing")
    }
    let key = ("items", "rows").find(key => key in last and last.at(key).len() > 4)
    if key != none {
      let rows = last.at(key)
      before.push((..last, whole: rows, (key): rows.slice(0, -2)))
      last = (..last, whole: rows, (key): rows.slice(-2))
    }
    letterhead(part)
    caveat(part)
    before.map(show-block).join()
    let gap = if key != none and last.kind == "Steps" { 0pt } else { 0.7em }
    block(breakable: false, width: 100%, above: gap, {
      show-block(last)
      context if part.verdict != "" and part.people != () and here().page() > 1 { block(above: 1.6em, strong(part.verdict)) }
      signatures(part.people)
    })
  }
}
