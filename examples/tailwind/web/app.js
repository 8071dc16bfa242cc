import "htmx.org";
import "./_style.css";
