import assert from "node:assert/strict";
import { Matrix, readMatrix, writeMatrix } from "../../mod.ts";
import { openTab, withBrowser } from "../../testing/browser.ts";
import { slow, testWith } from "../../testing/environment.ts";
import { assertClose, folderWith } from "../fixtures_test.ts";
import { assertDecomposes, knownMatrix, startExplorer } from "./fixtures_test.ts";
import { Viewport } from "./page/viewport.ts";

Deno.test("the view fits any scale, and zooms about the pointer", () => {
  for (const size of [1e-300, 1, 1e300]) {
    const view = Object.assign(new Viewport(), { width: 800, height: 400 });
    view.fit([{ re: 3 * size, im: 0, radius: size }]);
    const top = { re: 3 * size, im: size }, [x, y] = view.pixelOf(top);
    assert.ok(Math.abs(x - 400) < 1 && y > 0 && y < 50);
    view.zoom(1000, x, y);
    assertClose(view.pixelOf(top), [x, y], 1e-6);
  }
});

testWith({ ...withBrowser, ...slow }, "a user splits, solves and saves on the page", async () => {
  using folder = folderWith();
  const a = knownMatrix(), name = "<img src=x>&amp;.npy";
  await writeMatrix(folder.path(name), a);
  await using explorer = await startExplorer(
    ...[folder.path(name), "--grid", "1x2", "--block", "2", "--basis", folder.path("q.npy")],
  );
  await using tab = await openTab();
  const { page } = tab;
  const shows = (text: string) => page.getByText(text).waitFor();
  const picture = () =>
    page.evaluate(`new Promise(requestAnimationFrame).then(() => plane.toDataURL())`);
  const pointAt = async (x: number, y: number) => {
    await page.mouse.move(x, y);
    const text = (await page.innerText("#pointer")).replaceAll("−", "-");
    return text.replace(/ (.) /, " $1").split(" ").map(parseFloat);
  };
  /** Finds a point's pixel from the coordinates that the page shows. */
  const pixelOf = async (re: number, im: number) => {
    const [from, to] = [await pointAt(100, 150), await pointAt(800, 750)];
    const along = (value: number, k: number) => (value - from[k]) / (to[k] - from[k]);
    return [100 + 700 * along(re, 0), 150 + 600 * along(im, 1)] as const;
  };

  await page.goto(explorer.url);
  await shows("unsolved");
  assert.equal(await page.innerText("h1"), name);
  assert.equal(await page.innerText("#values"), "6\n2 + 1i\n2 − 1i\n1\n−2 + 3i\n−2 − 3i\n−4\n−5");
  const opening = await picture();
  await page.uncheck("#show-values");
  assert.notEqual(await picture(), opening);
  await page.check("#show-values");
  await page.click("#fit-disks");
  const withDisks = await picture();
  await page.uncheck("#show-disks");
  assert.notEqual(await picture(), withDisks);

  const [x, y] = await pixelOf(0, 0);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 40, y - 20);
  await page.mouse.up();
  assertClose(await pixelOf(0, 0), [x + 40, y - 20], 3);
  const unit = (await pixelOf(1, 0))[0] - (await pixelOf(0, 0))[0];
  await page.mouse.move(x, y);
  await page.mouse.wheel(0, 100);
  await picture();
  assert.ok((await pixelOf(1, 0))[0] - (await pixelOf(0, 0))[0] < 0.9 * unit);

  await page.check("#bow-tie");
  await page.fill("#re", "-1");
  await page.click("#split");
  await shows("6 of 8 eigenvalues");
  await page.click("#refuse");
  await page.check("#right");
  await page.mouse.click(...await pixelOf(-0.5, 2));
  await shows("4 of 8 eigenvalues");
  await page.reload();
  await page.click("#accept");
  await shows("rows 0 to 3");

  await page.check("#disk");
  const [center, rim] = [await pixelOf(2, 0.05), await pixelOf(4, 0)];
  await page.mouse.move(...center);
  await page.mouse.down();
  await page.mouse.move(...rim);
  await page.mouse.up();
  await shows("3 of 4 eigenvalues");
  assert.ok(Number((await page.innerText("#error")).replace("−", "-")) < 1e-13);
  await page.click("#accept");
  await shows("rows 0 to 2");

  await page.mouse.click(...await pixelOf(-3, 1));
  await page.click("#solve");
  await page.getByText("solved", { exact: true }).waitFor();
  assert.equal(await page.innerText("#values"), "−2 + 3i\n−2 − 3i\n−4\n−5");
  assert.deepEqual(await page.locator("#tree .size").allInnerTexts(), ["8", "4", "3", "1", "4"]);
  const withValues = await picture();
  await page.uncheck("#show-values");
  assert.notEqual(await picture(), withValues);

  await page.selectOption("#format", "csv");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save-t")]);
  await download.saveAs(folder.path(download.suggestedFilename()));
  await page.click("#finish");
  await shows("Finished.");
  assert.equal((await explorer.ended).report.blocks.length, 3);
  const read = async (file: string) => Matrix.from(await readMatrix(folder.path(file)));
  assertDecomposes(a, await read("q.npy"), await read("t.csv"), [3, 1, 4]);
  assert.deepEqual(tab.errors, []);
  assert.deepEqual(tab.requests.filter((url) => !url.startsWith(explorer.url)), []);
});
