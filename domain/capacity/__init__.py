"""容量市場: what OCCTO pays a 発動指令電源, and what it takes back."""
