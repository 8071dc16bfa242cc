import ejs from "ejs";
import express from "express";
import { handler, publicTag } from "zassets";
import { reload } from "#reload";
import { Views } from "#views";
import "#site";

const tasks = [
  { text: "Pack the site", isDone: true },
  { text: "Ship one file", isDone: false },
];
const render = (view) => ejs.render(Views.readText(view), { tasks, publicTag, render });

const app = express();
app.use(reload, handler, express.urlencoded());
app.get("/", (_req, res) => res.send(render("page.ejs")));
app.post("/tasks", (req, res) => {
  const text = String(req.body?.text ?? "").trim();
  if (text) tasks.push({ text, isDone: false });
  res.send(render("tasks.ejs"));
});
app.post("/tasks/:index", (req, res) => {
  const task = tasks[Number(req.params.index)];
  if (task) task.isDone = !task.isDone;
  res.send(render("tasks.ejs"));
});

const server = app.listen(process.env.PORT ?? 3000, "127.0.0.1", (error) => {
  if (error) throw error;
  console.log(`http://127.0.0.1:${server.address().port}/`);
});
