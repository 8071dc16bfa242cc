const cells = document.querySelectorAll<HTMLElement>("[data-size-of]");

// A dynamic import becomes a chunk of its own, which is fetched only when it is needed.
const { sizeOnTheWire } = await import("./sizes");

for (const cell of cells) {
  cell.textContent = await sizeOnTheWire(cell.dataset.sizeOf ?? "");
}

export {};
