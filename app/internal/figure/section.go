package figure

// Section is some tables and charts under one title, with a paragraph on them.
type Section struct {
	Title  string  `h5:"title"`
	Text   string  `h5:"text"`
	Tables []Table `h5:"tables"`
	Charts []Chart `h5:"charts"`
}
