// A `save` with nothing to save, and a web address for a file.
// steps: 0
// error: network download
// warning: nothing
model web_address

global {
	init {
		save to: "log.txt" type: "text" rewrite: true;
		write csv_file("https://example.org/cases.csv").contents;
	}
}
