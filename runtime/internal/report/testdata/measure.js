// Looks at each report in its frame as a reader would, and lists the faults in #faults.
addEventListener("load", () => {
  const faults = [];
  const overlap = (a, b) => {
    const slack = 0.2 * Math.min(a.height, b.height, a.width, b.width); // a line's box is larger than its letters
    return Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1.5 * slack;
  };
  let charts = 0;
  for (const frame of document.querySelectorAll("iframe")) {
    const page = frame.contentDocument, root = page.documentElement;
    const fault = (text) => faults.push(`${frame.name} at ${frame.width} px: ${text}`);
    if (root.scrollWidth > root.clientWidth) fault(`the page is ${root.scrollWidth} px wide`);
    if (page.querySelector(".verdict").getBoundingClientRect().top > 300) fault("the verdict is not on the first screen");
    if (page.querySelectorAll("script, img, link, iframe, object").length > 1) fault("an element loads or runs something");
    const measure = (svg) => {
      const title = svg.closest("figure").querySelector("h3").textContent, box = svg.getBoundingClientRect();
      const labels = [...svg.querySelectorAll("text")].map((e) => ({ text: e.textContent, box: e.getBoundingClientRect() }));
      if (labels.length < 5) fault(`${title} has ${labels.length} labels`);
      labels.forEach((a, i) => {
        if (a.box.left < box.left - 6 || a.box.right > box.right + 6 || a.box.top < box.top - 6 || a.box.bottom > box.bottom + 6) fault(`${title}: ${a.text} sticks out`);
        if (a.text.length > 2 && Math.min(a.box.width, a.box.height) < 9) fault(`${title}: ${a.text} is too small`);
        for (const b of labels.slice(0, i)) if (overlap(a.box, b.box)) fault(`${title}: ${a.text} overlaps ${b.text}`);
      });
      for (const { text } of labels) if (/NaN|undefined|Infinity/.test(text)) fault(`${title}: a label reads ${text}`);
    };
    for (const svg of page.querySelectorAll("[role=img] > svg:first-child")) {
      charts++;
      measure(svg);
    }
    if (frame.hasAttribute("sandbox")) continue; // its script does not run
    for (const chart of page.querySelectorAll("[data-chart]")) {
      const readout = chart.querySelector(".readout"), reset = chart.parentNode.querySelector(".reset");
      const send = (type, x, y) => {
        const box = chart.getBoundingClientRect();
        chart.querySelector(".pointer").dispatchEvent(new PointerEvent(type, { clientX: box.left + x * box.width, clientY: box.top + y * box.height }));
      };
      for (const [left, top, right, bottom] of [[0.3, 0.5, 0.7, 0.5], [0.4, 0.2, 0.5, 0.7], [0.5, 0.4, 0.53, 0.5]]) {
        send("pointerdown", left, top);
        send("pointerup", right, bottom);
        measure(chart.querySelector(".closer"));
        send("pointermove", 0.5, 0.5);
        if (/NaN|undefined|Infinity/.test(readout.textContent)) fault(`a readout says ${readout.textContent}`);
        if (root.scrollWidth > root.clientWidth) fault("a readout widens the page");
      }
      if (reset.hidden) fault("a zoomed chart cannot be reset");
      reset.click();
      if (!reset.hidden || chart.querySelector(".closer *") || chart.firstChild.style.visibility) fault("the zoom is not reset");
    }
  }
  const list = Object.assign(document.createElement("pre"), { id: "faults", textContent: [`measured ${charts}`, ...faults].join("\n") });
  document.body.replaceChildren(list);
});
